// A worker and its descendants. Each holds a connection to the test, which ends when the process does.
import { spawn } from 'node:child_process';
import { connect } from 'node:net';

const [self, port, name = 'worker'] = ['family.js', ...process.argv.slice(2)];
const socket = connect(Number(port), '127.0.0.1');
socket.write(`${process.env.RANK} ${name}`);
socket.on('data', (code) => process.exit(Number(code))).on('error', () => process.exit());

if (name === 'worker') {
  spawn(process.execPath, [self, port, 'detached'], { detached: true, stdio: 'ignore' });
  spawn(`"${process.execPath}" ${self} ${port} shell`, { shell: true, stdio: 'ignore' });
}
