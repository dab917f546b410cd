// One contender's process. Nothing else shares its heap, its timers or its compiled code.
import { serve } from '@unstale/demo';
import { allRows } from '../rows/index.js';
import type { Request } from './contender-process.js';
import type { Trial } from './row.js';

let trial: Trial;

serve(async (request: Request) => {
  if (request.action === 'open') {
    const row = allRows().find(({ id }) => id === request.row)!;
    trial = await row.contenders[request.contender]!.open(request.environment);
    return;
  }
  return request.action === 'round' ? trial.round() : ((await trial.details?.()) ?? {});
});
