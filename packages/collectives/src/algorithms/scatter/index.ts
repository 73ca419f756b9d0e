import { direct } from './direct.js';
import { tree } from './tree.js';

export const scatter = [tree, direct];
