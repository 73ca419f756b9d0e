// @ts-check
// Makes the elements that TypeDoc renders, as JSX would.
import { JSX } from 'typedoc';

/** @type {(tag: string, attributes: Record<string, unknown> | null, ...children: JSX.Children[]) => JSX.Element} */
export const h = JSX.createElement;

/** @type {(...children: JSX.Children[]) => JSX.Element} */
export const fragment = (...children) => JSX.createElement(JSX.Fragment, null, ...children);

/** @type {(html: string) => JSX.Element} */
export const raw = (html) => JSX.createElement(JSX.Raw, { html });
