import { describe } from 'vitest';
import { suite } from './suite.js';

describe('TensorFlow.js on wasm', () => suite('wasm', 'auto'));
