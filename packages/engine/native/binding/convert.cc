#include "binding/convert.h"

#include <cmath>
#include <string>

namespace allranks {
namespace {

Napi::Object ToJs(Napi::Env env, const RankReport& report) {
  Napi::Object object = Napi::Object::New(env);
  object.Set("rank", report.rank);
  if (report.status) {
    object.Set("entered", static_cast<double>(report.status->entered));
    object.Set("finished", static_cast<double>(report.status->finished));
  }
  if (report.signature) {
    Napi::Array words = Napi::Array::New(env);
    for (const uint32_t word : *report.signature) words.Set(words.Length(), word);
    object.Set("signature", words);
  }
  return object;
}

}  // namespace

Napi::Object ToJs(Napi::Env env, const Failure& failure) {
  Napi::Object object = Napi::Object::New(env);
  object.Set("kind", NameOf(failure.kind));
  object.Set("reporter", failure.reporter);
  if (failure.sequence) object.Set("sequence", static_cast<double>(*failure.sequence));
  Napi::Array ranks = Napi::Array::New(env);
  for (const RankReport& report : failure.ranks) ranks.Set(ranks.Length(), ToJs(env, report));
  object.Set("ranks", ranks);
  object.Set("detail", failure.detail);
  return object;
}

uint64_t IntegerBelow(const Napi::Value& value, uint64_t limit, const char* what) {
  double number = -1;
  napi_get_value_double(value.Env(), value, &number);
  if (number >= 0 && number < static_cast<double>(limit) && number == std::floor(number)) {
    return static_cast<uint64_t>(number);
  }
  throw Napi::RangeError::New(
      value.Env(), std::string(what) + " must be an integer from 0 to " + std::to_string(limit - 1));
}

Time DurationOf(const Napi::Value& value) {
  double milliseconds = -1;
  napi_get_value_double(value.Env(), value, &milliseconds);
  if (!(milliseconds >= 0))
    throw Napi::RangeError::New(value.Env(), "A timeout must be a number of milliseconds from 0 up");
  const double nanoseconds = milliseconds * kMillisecond;
  return nanoseconds >= static_cast<double>(kNever) ? kNever : static_cast<Time>(nanoseconds);
}

}  // namespace allranks
