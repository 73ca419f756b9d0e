import { tlsTransport } from '@allranks/transport-tls';

export default () => tlsTransport.createDevice();
