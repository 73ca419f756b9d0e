import { suite } from './suite.js';

suite('1 to 9 ranks over tcp', 9, () => ({ backend: 'tcp' }), { full: true });
