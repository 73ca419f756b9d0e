import { createDevice } from '@allranks/core';

export default () => createDevice(process.env.ALLRANKS_BACKEND);
