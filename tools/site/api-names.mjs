// @ts-check
// Finds the part of the API that a piece of inline code names. Where it might name something else, it finds none.
import { ReflectionKind } from 'typedoc';
import { USUAL_SCOPE } from './menu.mjs';

/** @import { DeclarationReflection, ProjectReflection } from 'typedoc' */
/** @import { PageSettings } from './menu.mjs' */

/**
 * What the guides call an object of each class.
 *
 * @type {Map<string, string[]>}
 */
const RECEIVERS = new Map([
  ['world', ['ProcessGroup']],
  ['group', ['ProcessGroup']],
  ['store', ['Store', 'TCPStore', 'FileStore', 'HashStore']],
  ['work', ['Work']],
  ['mesh', ['DeviceMesh']],
  ['reducer', ['GradientReducer']],
  ['sampler', ['DistributedSampler']],
  ['device', ['Device']],
  ['context', ['Context']],
  ['pair', ['Pair']],
]);

/** Exports that share their name with a global. */
const GLOBALS = ['Buffer', 'Window'];

/** `name`, `.name` or `owner.name`, perhaps awaited or constructed, perhaps with the arguments of one call. */
const MENTION = /^(?:await |new )?(?:(\w*)\.)?(\w+)(?:\((?:[^()]|\([^()]*\))*\))?$/;

/** Looks names up among the exports of a project. */
export class ApiNames {
  /** @type {Map<string, DeclarationReflection>} */
  #exports = new Map();

  /** @param {ProjectReflection} project */
  constructor(project) {
    for (const item of (project.children ?? []).flatMap((module) => module.children ?? [])) {
      if (!item.isReference()) this.#exports.set(item.name, item);
    }
  }

  /**
   * @param {string} code
   * @param {PageSettings} page
   * @returns {DeclarationReflection | undefined}
   */
  find(code, { scope = USUAL_SCOPE, plain = [] }) {
    const [, owner, name] = MENTION.exec(code) ?? [];
    if (name === undefined || (!owner && plain.includes(name))) return undefined;
    const member = (owner ? (RECEIVERS.get(owner) ?? [owner]) : scope)
      .flatMap((each) => this.#exports.get(each)?.children ?? [])
      .find((each) => each.name === name);
    // A bare word that is a property, such as `signal`, is as likely to be an option.
    if (owner !== undefined || member?.kindOf(ReflectionKind.Method)) return member;
    return GLOBALS.includes(name) ? undefined : this.#exports.get(name);
  }
}
