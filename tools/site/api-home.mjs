// @ts-check
// The first page of the API reference.
import { fragment, h, raw } from './element.mjs';
import { MODULES } from './menu.mjs';

/** @import { DefaultThemeRenderContext as Context, JSX } from 'typedoc' */

const INTRODUCTION = `
Most programs call \`init\`, and then the methods of the \`ProcessGroup\` that it gives them.

The package \`allranks\` exports everything of \`@allranks/collectives\`, \`@allranks/store\`, \`@allranks/core\` and
\`@allranks/cli\`, so import their names from it. \`allranks/tfjs\` is \`@allranks/tfjs\`.
`;

/**
 * @param {Context} context
 * @returns {JSX.Element}
 */
export function apiHome(context) {
  const listed = Object.keys(MODULES).flatMap((name) => context.page.project.getChildByName([name]) ?? []);
  return fragment(
    h('div', { class: 'tsd-typography' }, raw(context.markdown(INTRODUCTION))),
    h(
      'dl',
      { class: 'tsd-member-summaries' },
      listed.map((module) => [
        h('dt', null, h('a', { href: context.urlTo(module) }, module.name)),
        h('dd', null, context.commentShortSummary(module)),
      ]),
    ),
  );
}
