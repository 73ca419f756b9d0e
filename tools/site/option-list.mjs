// @ts-check
// Shows the options of a function or method under the parameter that takes them.
import { ReflectionKind } from 'typedoc';
import { h } from './element.mjs';
import { ownFirst } from './members.mjs';

/** @import { DeclarationReflection, DefaultThemeRenderContext as Context, JSX, ParameterReflection, SomeType } from 'typedoc' */

/** @type {(type: SomeType | undefined) => unknown[]} */
const literalsOf = (type) =>
  type?.type === 'union' ? type.types.flatMap(literalsOf) : type?.type === 'literal' ? [type.value] : [];

/** @type {(type: SomeType | undefined) => DeclarationReflection[]} */
function optionsOf(type) {
  if (type?.type === 'intersection') return type.types.flatMap(optionsOf);
  if (type?.type !== 'reference') return [];
  if (type.name === 'Pick' || type.name === 'Omit') {
    const [whole, keys] = type.typeArguments ?? [];
    return optionsOf(whole).filter(({ name }) => literalsOf(keys).includes(name) === (type.name === 'Pick'));
  }
  const { reflection } = type;
  if (!reflection?.isDeclaration() || !reflection.name.endsWith('Options')) return [];
  return reflection.children ?? optionsOf(reflection.type);
}

/**
 * A class repeats its options from method to method, so there only their names show until the list is opened.
 *
 * @param {Context} context
 * @param {ParameterReflection} parameter
 * @returns {JSX.Element | undefined}
 */
export function optionList(context, parameter) {
  const options = optionsOf(parameter.type).toSorted(ownFirst);
  if (options.length === 0) return undefined;
  const rows = options.map((option) => {
    const { name, flags, type, signatures } = option;
    return [
      h(
        'dt',
        null,
        h('a', { href: context.urlTo(option) }, name),
        flags.isOptional ? '?' : '',
        signatures
          ? context.memberSignatureTitle(signatures[0], { hideName: true })
          : [': ', context.type(type)],
      ),
      h('dd', null, context.commentSummary(signatures?.[0] ?? option)),
    ];
  });
  return h(
    'details',
    { class: 'option-list', open: context.model.kindOf(ReflectionKind.Function) },
    h('summary', null, 'Options: ', options.map(({ name }) => name).join(', ')),
    h('dl', null, rows),
  );
}
