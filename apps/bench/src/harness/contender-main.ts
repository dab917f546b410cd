// One contender's process. Nothing else shares its heap, its timers or its compiled code.
import { messageOf } from '@unstale/core';
import { allRows } from '../rows/index.js';
import type { Reply, Request } from './contender-process.js';
import type { Trial } from './row.js';

let trial: Trial;

async function answer(request: Request): Promise<unknown> {
  if (request.step === 'round') return trial.round();
  if (request.step === 'details') return (await trial.details?.()) ?? {};
  const row = allRows().find(({ id }) => id === request.row)!;
  trial = await row.contenders[request.contender]!.open(request.place);
}

const reply = (message: Reply): void => void process.send!(message);

process.on('message', (request: Request) => {
  answer(request).then(
    (value) => reply({ value }),
    (error: unknown) => reply({ error: messageOf(error) }),
  );
});
// Its folder and its server are thrown away, so there is nothing to close.
process.on('disconnect', () => process.exit());
