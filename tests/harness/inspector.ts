import { once } from 'node:events';
import { WebSocket } from 'ws';

/** A client of the inspector protocol. */
export async function attach(url: string) {
  const socket = new WebSocket(url);
  socket.on('error', () => {});
  socket.on('message', (text) => {
    const { id, method, result, params } = JSON.parse(text);
    socket.emit(method ?? `answer ${id}`, result ?? params);
  });
  await once(socket, 'open');
  let lastId = 0;
  /** Gives the answer, or the event `until`. */
  const post = async (method: string, { until = `answer ${lastId + 1}`, ...params } = {}) => {
    socket.send(JSON.stringify({ id: ++lastId, method, params }));
    return (await once(socket, until))[0];
  };
  // The address is printed a moment before the rank waits, and a release that came earlier would be lost.
  await post('NodeRuntime.enable', { until: 'NodeRuntime.waitingForDebugger' });
  return post;
}
