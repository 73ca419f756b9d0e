import { uvTransport } from '@allranks/transport-uv';

export default () => uvTransport.createDevice();
