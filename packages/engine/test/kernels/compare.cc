// Compares every kernel of every set that this processor runs with the reference, bit for bit. Prints a line
// for each set, or the first difference, and then fails.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "kernels.h"
#include "reference.h"

namespace {

using allranks::Combiner;
using allranks::KernelSet;
using reference::Number;
using Values = std::vector<uint64_t>;
using Bytes = std::vector<uint8_t>;
using Call =
    std::function<void(const KernelSet&, void* target, const void* left, const void* right, size_t count)>;

struct Type {
  const char* name;
  Number number;
  size_t parts;
};

constexpr Type kTypes[allranks::kElementTypeCount] = {
    {"int8", {8, true, 0}, 1},        {"uint8", {8, false, 0}, 1},       {"int16", {16, true, 0}, 1},
    {"uint16", {16, false, 0}, 1},    {"int32", {32, true, 0}, 1},       {"uint32", {32, false, 0}, 1},
    {"int64", {64, true, 0}, 1},      {"uint64", {64, false, 0}, 1},     {"float16", {16, true, 10}, 1},
    {"bfloat16", {16, true, 7}, 1},   {"float32", {32, true, 23}, 1},    {"float64", {64, true, 52}, 1},
    {"complex64", {32, true, 23}, 2}, {"complex128", {64, true, 52}, 2},
};

const std::vector<const KernelSet*> sets = allranks::SupportedKernels();
size_t kernels_compared = 0;

[[noreturn]] void Fail(const std::string& text) {
  std::printf("%s\n", text.c_str());
  std::exit(1);
}

Values EdgeValues(const Number& number) {
  Values values = {0, 1, 2, 3, number.Sign() - 1};
  if (number.IsFloat()) {
    const uint64_t infinity = number.Infinity();
    values.insert(values.end(),
                  {number.One() - 1, number.One(), number.Encode(0.5), number.Encode(1), number.Encode(1) + 1,
                   infinity - 1, infinity, infinity + 1, infinity + number.One() / 2});
  }
  for (size_t i = 0, count = values.size(); i < count; i++) values.push_back(values[i] | number.Sign());
  return values;
}

// Every pair of edge values, then every 16-bit pattern against a random value and against a near one, where
// sums cancel and round to ties.
void MakeInputs(const Number& number, Values& left, Values& right) {
  const Values edges = EdgeValues(number);
  for (const uint64_t one : edges) {
    for (const uint64_t other : edges) {
      left.push_back(one);
      right.push_back(other);
    }
  }
  std::mt19937_64 random(number.bits);
  for (uint64_t i = 0; i < (number.bits == 16 ? 1u << 17 : 1u << 14); i++) {
    const uint64_t value = (number.bits == 16 ? i / 2 : random()) & number.Mask();
    const uint64_t near = (value + random() % (16 * number.One())) ^ (random() & number.Sign());
    left.push_back(value);
    right.push_back((i % 2 == 0 ? random() : near) & number.Mask());
  }
}

Bytes Pack(const Number& number, const Values& values) {
  const size_t size = number.bits / 8;
  Bytes bytes(values.size() * size);
  for (size_t i = 0; i < values.size(); i++) std::memcpy(&bytes[i * size], &values[i], size);
  return bytes;
}

// Runs a kernel over all inputs in pieces of one length, each piece at an odd address between guard bytes.
void CompareInPieces(const std::string& name, const KernelSet& set, const Call& call, size_t element,
                     const Bytes (&data)[3], size_t total, size_t piece, size_t target) {
  constexpr size_t kGuard = 65;
  constexpr uint8_t kFill = 0xa5;
  Bytes arrays[3], wanted;
  for (size_t first = 0; first < total; first += std::max<size_t>(piece, 1)) {
    const size_t count = std::min(piece, total - first);
    const auto lay = [&](Bytes& array, const Bytes* source) {
      array.assign(count * element + 2 * kGuard, kFill);
      if (source != nullptr) std::memcpy(&array[kGuard], &(*source)[first * element], count * element);
    };
    for (size_t i = 0; i < 3; i++) lay(arrays[i], i < 2 ? &data[i] : nullptr);
    call(set, &arrays[target][kGuard], &arrays[0][kGuard], &arrays[1][kGuard], count);
    for (size_t i = 0; i < 3; i++) {
      lay(wanted, i == target ? &data[2] : i < 2 ? &data[i] : nullptr);
      if (arrays[i] == wanted) continue;
      const auto at = std::mismatch(wanted.begin(), wanted.end(), arrays[i].begin()).first - wanted.begin();
      Fail(std::string(set.name) + " " + name + ": array " + std::to_string(i) + " is wrong at byte " +
           std::to_string(at - static_cast<ptrdiff_t>(kGuard)) + " of " + std::to_string(count) +
           " elements from input " + std::to_string(first) + ", with array " + std::to_string(target) +
           " as target");
    }
  }
}

// `data` is left, right and the expected result.
void Compare(const std::string& name, const Call& call, size_t element, const Bytes (&data)[3]) {
  const size_t total = data[0].size() / element;
  for (const KernelSet* set : sets) {
    for (size_t target = 0; target < 3; target++)
      CompareInPieces(name, *set, call, element, data, total, total, target);
    // Too short for a vector, so that every input also goes through the tail.
    CompareInPieces(name, *set, call, element, data, total, element <= 2 ? 3 : 1, 0);
    for (size_t piece = 0; piece <= 131; piece++)
      CompareInPieces(name, *set, call, element, data, 400, piece, piece % 3);
  }
  kernels_compared++;
}

bool HasMeaning(const Type& type, Combiner combiner) {
  const Combiner last = type.parts == 2         ? Combiner::kProduct
                        : type.number.IsFloat() ? Combiner::kMax
                                                : Combiner::kBxor;
  return combiner <= last;
}

void CompareCombiners(size_t index, const Values& left, const Values& right) {
  const Type& type = kTypes[index];
  for (size_t c = 0; c < allranks::kCombinerCount; c++) {
    const auto combiner = static_cast<Combiner>(c);
    const std::string name = std::string(type.name) + " combiner " + std::to_string(c);
    for (const KernelSet* set : sets) {
      if ((set->combine[index][c] != nullptr) != HasMeaning(type, combiner))
        Fail(name + " is wrongly set or null");
    }
    if (!HasMeaning(type, combiner)) continue;
    Values expected(left.size());
    if (type.parts == 2 && combiner == Combiner::kProduct) {
      for (size_t i = 0; i < left.size(); i += 2)
        reference::MultiplyComplex(type.number, &left[i], &right[i], &expected[i]);
    } else {
      for (size_t i = 0; i < left.size(); i++)
        expected[i] = reference::Combine(type.number, combiner, left[i], right[i]);
    }
    const Call call = [&](const KernelSet& set, void* target, const void* one, const void* other,
                          size_t count) { set.combine[index][c](target, one, other, count); };
    Compare(name, call, type.parts * type.number.bits / 8,
            {Pack(type.number, left), Pack(type.number, right), Pack(type.number, expected)});
  }
}

void CompareScaling(size_t index, const Values& source, bool divide) {
  const Type& type = kTypes[index];
  std::vector<double> scalars = {1, 3, 7, 200, 65537, 9007199254740991};
  if (!divide) scalars.insert(scalars.end(), {0, -5});
  if (type.number.IsFloat()) scalars.insert(scalars.end(), {-0.0, 0.1, 1e-40, 1e300, -NAN});
  const Bytes packed = Pack(type.number, source);
  for (const double scalar : scalars) {
    Values expected;
    for (const uint64_t value : source)
      expected.push_back(reference::Scale(type.number, divide, value, scalar));
    const Call call = [&](const KernelSet& set, void* target, const void* from, const void*, size_t count) {
      (divide ? set.divide : set.multiply)[index](target, from, scalar, count);
    };
    Compare(std::string(type.name) + (divide ? " / " : " * ") + std::to_string(scalar), call,
            type.parts * type.number.bits / 8, {packed, packed, Pack(type.number, expected)});
  }
}

}  // namespace

int main() {
  for (size_t index = 0; index < allranks::kElementTypeCount; index++) {
    Values left, right;
    MakeInputs(kTypes[index].number, left, right);
    CompareCombiners(index, left, right);
    CompareScaling(index, left, false);
    CompareScaling(index, left, true);
  }
  for (const KernelSet* set : sets)
    std::printf("%s: %zu cases agree\n", std::string(set->name).c_str(), kernels_compared);
}
