import { unixTransport } from '../dist/index.js';

export default () => unixTransport.createDevice({});
