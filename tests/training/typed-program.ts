// types.test.ts compiles this, and nothing runs it.
import {
  checkReplicas,
  DdpReplica,
  type FloatArray,
  GradientReducer,
  loadCheckpoint,
  type ModelParameter,
  type ProcessGroup,
  saveCheckpoint,
  type Work,
} from '@allranks/collectives';
import { expectTypeOf } from 'vitest';

declare const world: ProcessGroup;
declare const either: FloatArray;
const [single, double] = [new Float32Array(1), new Float64Array(1)];

const model = {
  single,
  double,
  shaped: { data: single, shape: [1] },
  wide: { data: double, shape: [1] },
  either,
};
const reducer = await GradientReducer.create(world, model);
expectTypeOf(await reducer.finish()).toEqualTypeOf<
  Readonly<{
    single: Float32Array;
    double: Float64Array;
    shaped: Float32Array;
    wide: Float64Array;
    either: FloatArray;
  }>
>();
// @ts-expect-error: there is no such parameter
reducer.submit('other', single);
// @ts-expect-error: not floats
GradientReducer.create(world, { w: new Int32Array(1) });

declare const layers: Record<string, Float32Array>;
expectTypeOf(
  GradientReducer.create(world, layers).waitSync().finish().waitSync().w,
).toEqualTypeOf<Float32Array>();

const replica = await DdpReplica.create(world, { single, double });
expectTypeOf(await replica.backward({ single, double })).toEqualTypeOf({ single, double });

// The forms with names alone.
const named = await GradientReducer.create<'w'>(world, { w: single });
expectTypeOf(await named.finish()).toEqualTypeOf<Readonly<Record<'w', FloatArray>>>();
export const narrow: GradientReducer<'w'> = await GradientReducer.create(world, { w: single });
export const wide: GradientReducer[] = [reducer, named, narrow];
export const work: Work<GradientReducer<'w'>> = GradientReducer.create(world, { w: double });
export const nameOf = <Name extends string>(of: GradientReducer<Name>) => of.finish();
expectTypeOf((await nameOf(reducer)).single).toExtend<FloatArray>();

export async function generic<Name extends string>(parameters: Record<Name, ModelParameter>, name: Name) {
  const made = await GradientReducer.create(world, parameters);
  const gradient: FloatArray = (await made.finish())[name];
  made.submit(name, gradient);
  const all: Readonly<Record<Name, FloatArray>> = await made.finish();
  const kept: GradientReducer<Name> = made;
  return [all, kept, await GradientReducer.create<Name>(world, parameters)];
}

const untyped = await GradientReducer.create(world, JSON.parse('{}'));
expectTypeOf((await untyped.finish()).w).toEqualTypeOf<FloatArray>();

// An interface has no index signature.
interface Network {
  weights: Float32Array;
}
declare const network: Network;
expectTypeOf(
  (await (await GradientReducer.create(world, network)).finish()).weights,
).toEqualTypeOf<Float32Array>();
await checkReplicas(world, network);
await checkReplicas(world, model);
await saveCheckpoint(world, 'folder', network);
expectTypeOf(await loadCheckpoint(world, 'folder', { into: network })).toEqualTypeOf<Network | null>();
