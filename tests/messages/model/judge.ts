// The model: between two ranks, each topic is a queue of the sends that succeeded.

const topicOf = ({ group, tag, objects }) => `group ${group}, tag ${tag}, ${objects ? 'objects' : 'arrays'}`;

function queueOf(record) {
  const { op, rank, peer, source } = record;
  return `${topicOf(record)}, ${op === 'send' ? `${rank} to ${peer}` : `${source} to ${rank}`}`;
}

function describe({ op, peer, limit, called, settled, outcome, content }) {
  const times = `called at ${called}${settled ? `, settled at ${settled}` : ''}`;
  return `${op}(${JSON.stringify(peer)}, ${JSON.stringify(limit)}) ${times}: ${outcome} ${content ?? ''}`;
}

const locate = (record) => `${topicOf(record)}, rank ${record.rank}: ${describe(record)}`;
const around = (records, index) => records.slice(Math.max(0, index - 2), index + 3);
const indented = (records) => records.map((record) => `\n    ${describe(record)}`).join('');

function judgeCall(record) {
  const { op, peer, source, outcome } = record;
  if (outcome === 'pending') return [`never settled: ${locate(record)}`];
  if (!['done', 'timeout', 'signal'].includes(outcome)) return [`not its own failure: ${locate(record)}`];
  const fromNamed = op === 'send' || outcome !== 'done' || peer === 'any' || [peer].flat().includes(source);
  return fromNamed ? [] : [`took from rank ${source}: ${locate(record)}`];
}

function judgeQueue(name, records) {
  const sends = records.filter(({ op }) => op === 'send');
  // Whether a pending send counts is open, and it is reported anyway.
  const due = sends.filter(({ outcome }) => outcome === 'done' || outcome === 'pending');
  const taken = records.filter(({ op }) => op === 'recv').sort((a, b) => a.settled - b.settled);

  const places = [...Array(Math.max(due.length, taken.length)).keys()];
  const at = places.find((place) => due[place]?.content !== taken[place]?.content);
  if (at !== undefined) {
    const [expected, got] = [due[at]?.content ?? 'nothing', taken[at]?.content ?? 'nothing'];
    const near = around(sends, due[at] ? sends.indexOf(due[at]) : sends.length);
    return [
      `${name}: message ${at} should be ${expected}, but is ${got}${indented(near)}${indented(around(taken, at))}`,
    ];
  }
  const named = taken.filter(({ peer }) => typeof peer === 'number');
  const early = named.findIndex((record, index) => record.called < named[index - 1]?.called);
  return early < 0
    ? []
    : [`${name}: a later receive got an earlier message${indented(around(named, early))}`];
}

/** Gives what the ranks' reports hold against the contract. */
export function judge(reports) {
  const records = reports.flatMap((report) => report.records);
  const queues = new Map();
  for (const record of records.filter(({ op, outcome }) => op === 'send' || outcome === 'done')) {
    const name = queueOf(record);
    if (!queues.has(name)) queues.set(name, []);
    queues.get(name).push(record);
  }
  return [
    ...[...queues].flatMap(([name, queue]) => judgeQueue(name, queue)),
    ...reports.flatMap(({ writtenLate }) => writtenLate.map((user) => `written afterwards: ${locate(user)}`)),
    ...records.flatMap(judgeCall),
  ];
}

/** How the calls before the drain have ended, such as 'sendObject timeout'. */
export function endingsOf(reports) {
  return reports
    .flatMap(({ records }) => records)
    .filter(({ drained, limit }) => !drained && limit.abort !== 'before')
    .map(({ op, objects, outcome }) => `${op}${objects ? 'Object' : ''} ${outcome}`);
}
