// @ts-check
// Orders the members of the reference, and keeps private names out of it.
import { Converter, ReflectionFlag, ReflectionKind, TypeScript as ts } from 'typedoc';

/** @import { Application, Context, DeclarationReflection, Reflection, SignatureReflection } from 'typedoc' */

/** The `@group` tags of ProcessGroup, then the kinds that everything else is grouped by. */
export const GROUP_ORDER = [
  ...['Identity', 'Collectives', 'Messages', 'Objects', 'Faster loops', 'Subgroups'],
  ...['Failures and recovery', 'Closing', 'Observing'],
  ...['Functions', 'Classes', 'Constructors', 'Properties', 'Accessors', 'Methods'],
  ...['Variables', 'Interfaces', 'Type Aliases', '*'],
];

/**
 * A default stays if it is a literal, and a constant gives way to its value. Any other only makes its parameter optional.
 *
 * @param {Context} context
 * @param {SignatureReflection} signature
 * @param {ts.SignatureDeclaration | ts.JSDocSignature} [declaration]
 */
function showDefaultsByValue({ checker }, signature, declaration) {
  for (const [index, parameter] of (signature.parameters ?? []).entries()) {
    const node = declaration?.parameters[index];
    if (!node || !ts.isParameter(node) || !node.initializer) continue;
    const type = checker.getTypeAtLocation(node.initializer);
    const isLiteral = type.flags & (ts.TypeFlags.Literal | ts.TypeFlags.Null);
    parameter.defaultValue = isLiteral ? checker.typeToString(type).replaceAll('"', "'") : undefined;
    if (!isLiteral) parameter.setFlag(ReflectionFlag.Optional, true);
  }
}

/**
 * A base class that is not exported is no part of the API: its members show as those of the class that extends it.
 *
 * @param {DeclarationReflection} owner
 */
function hidePrivateBase(owner) {
  const isPrivate = owner.extendedTypes?.some(
    (type) => type.type === 'reference' && !type.reflection && type.package?.startsWith('@allranks/'),
  );
  if (!isPrivate) return;
  owner.extendedTypes = owner.typeHierarchy = undefined;
  for (const member of owner.children ?? []) {
    for (const part of [member, ...member.getAllSignatures()]) {
      part.inheritedFrom = part.overwrites = undefined;
    }
  }
}

/** @type {(a: Reflection, b: Reflection) => number} */
const byName = (a, b) => a.name.localeCompare(b.name);

/** @type {(a: Reflection, b: Reflection) => number} */
export const ownFirst = (a, b) => Number(a.flags.isInherited) - Number(b.flags.isInherited);

/** @param {Application} app */
export function arrangeMembers({ converter }) {
  converter.on(Converter.EVENT_CREATE_SIGNATURE, showDefaultsByValue);
  converter.on(Converter.EVENT_END, ({ project }) => {
    for (const reflection of Object.values(project.reflections)) {
      if (!reflection.isDeclaration()) continue;
      // TypeDoc's mark for a value that it cannot print.
      if (reflection.defaultValue === '...') reflection.defaultValue = undefined;
      hidePrivateBase(reflection);
      // The sort is stable, so that members otherwise stay in the order of their source.
      const order = reflection.kindOf(ReflectionKind.Module) ? byName : ownFirst;
      for (const { children } of reflection.groups ?? []) children.sort(order);
    }
  });
}
