import { netTransport } from '@allranks/transport-net';

export default () => netTransport.createDevice();
