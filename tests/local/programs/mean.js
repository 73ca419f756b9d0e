// The code under test of the programs beside it.
export async function mean(group, value) {
  const [sum] = await group.allReduce(Float64Array.of(value));
  if (group.rank === 3) {
    value = sum / group.size;
    return value;
  }
  if (group.rank === 4) {
    throw new Error('never reached');
  }
  return sum / group.size;
}
