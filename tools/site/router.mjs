// @ts-check
// The addresses of the site's pages.
import { posix } from 'node:path';
import { KindRouter, normalizePath } from 'typedoc';
import { entries, HOME } from './contents.mjs';

/** @import { Reflection, RouterTarget } from 'typedoc' */

/**
 * The link from one page to another. Both addresses start at the site's folder.
 *
 * @type {(from: string, to: string) => string}
 */
export const relativeUrl = (from, to) => posix.relative(posix.dirname(from), to);

/** Puts a guide at the name of its file, which outlasts its title. */
export class SiteRouter extends KindRouter {
  /**
   * @override
   * @param {Reflection} reflection
   */
  getIdealBaseName(reflection) {
    const path = reflection.isDocument() && reflection.project.files.getReflectionPath(reflection);
    const entry = entries.find((entry) => entry.path && normalizePath(entry.path) === path);
    return entry?.url.replace(/\.html$/, '') ?? super.getIdealBaseName(reflection);
  }

  /**
   * TypeDoc links to the README as `./`, which without a server is a list of files.
   *
   * @override
   * @param {RouterTarget} from
   * @param {string} target
   */
  baseRelativeUrl(from, target) {
    return super.baseRelativeUrl(from, target === './' ? HOME : target);
  }
}
