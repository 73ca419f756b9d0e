// What torch 2.13 accepts with gloo. The suite tries everything and holds torch to this list, so that the
// comparison cannot shrink unseen.

const INTEGERS = ['int8', 'uint8', 'int32', 'int64'];
const REALS = ['float16', 'bfloat16', 'float32', 'float64'];
const COMPLEX = ['complex64', 'complex128'];

const TYPES_BY_OP = {
  sum: [...INTEGERS, ...REALS, ...COMPLEX],
  product: [...INTEGERS, ...REALS],
  min: [...INTEGERS, ...REALS],
  max: [...INTEGERS, ...REALS],
  avg: [...REALS, ...COMPLEX],
  band: INTEGERS,
  bor: INTEGERS,
  bxor: INTEGERS,
  premulSum: [],
};

const REFUSED = ['allGather uneven', 'gather uneven', 'scatter uneven', 'allToAll uneven'];

export function torchSupports({ call, dtype, op }) {
  if (REFUSED.includes(call)) return false;
  if (call.startsWith('sendRecv')) return true;
  if (call.startsWith('gather') && COMPLEX.includes(dtype)) return false;
  return TYPES_BY_OP[op ?? 'sum'].includes(dtype);
}
