// @ts-check
// TypeDoc's rendering of the reference, inside a frame of our own that needs none of its scripts.
import { DefaultTheme, ReflectionKind } from 'typedoc';
import { apiHome } from './api-home.mjs';
import { entryAt, HOME } from './contents.mjs';
import { fragment, h } from './element.mjs';
import { frame } from './frame.mjs';
import { optionList } from './option-list.mjs';

/** @import { DefaultThemeRenderContext as Context, PageEvent, Reflection } from 'typedoc' */

/** TypeDoc's icons are in a file that a browser will not read without a server. The style sheet draws those we keep. */
const NO_ICONS = new Proxy({}, { get: () => fragment });

/** @type {(item: Reflection) => boolean} */
const hasReadme = (item) => item.isDeclaration() && item.readme !== undefined;

/** @param {Context} context */
function title({ page: { url, model }, urlTo }) {
  const module = model.parent?.kindOf(ReflectionKind.Module) ? model.parent : undefined;
  const kind = ReflectionKind.singularString(model.kind);
  return fragment(
    module && h('p', { class: 'origin' }, `${kind} in `, h('a', { href: urlTo(module) }, module.name)),
    h('h1', null, (url !== HOME && entryAt(url)?.label) || model.name),
  );
}

export class SiteTheme extends DefaultTheme {
  /**
   * @override
   * @param {PageEvent<Reflection>} page
   */
  getRenderContext(page) {
    const context = super.getRenderContext(page);
    const { commentSummary, commentTags, moduleReflection, typeDetailsIfUseful } = context;
    // A README takes the place of its module's comment.
    context.commentSummary = (item) => (hasReadme(item) ? undefined : commentSummary(item));
    context.commentTags = (item) => (hasReadme(item) ? undefined : commentTags(item));
    context.moduleReflection = (module) => (module.isProject() ? apiHome(context) : moduleReflection(module));
    context.typeDetailsIfUseful = (item, type) =>
      (item.isParameter() && optionList(context, item)) || typeDetailsIfUseful(item, type);
    context.defaultLayout = (template) => frame(context, title(context), template(page));
    return Object.defineProperty(context, 'icons', { value: NO_ICONS });
  }
}
