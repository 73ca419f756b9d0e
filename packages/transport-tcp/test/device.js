import { tcpTransport } from '@allranks/transport-tcp';

export default () => tcpTransport.createDevice();
