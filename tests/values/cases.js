import * as objects from './object-cases.js';
import * as sparse from './sparse-cases.js';

export const cases = { ...objects, ...sparse };

export const runCase = ({ world }, name) => cases[name](world);
