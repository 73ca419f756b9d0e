export type { Builder } from './builder.js';
export type { Request, Topology } from './request.js';
export { type Span, samePlace } from './span.js';
export { Team } from './team.js';
