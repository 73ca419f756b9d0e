import { dissemination } from './dissemination.js';
import { star } from './star.js';

export const barrier = [dissemination, star];
