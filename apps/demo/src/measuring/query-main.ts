// The process in which queries run. One that never ends can be killed without losing the others' results.
import type { Query } from '../input/query-file.js';
import type { Setup } from '../setup.js';
import { serve } from '../toolkit/subprocess.js';
import { runEachOnce } from './first-execution.js';
import { QueryModes } from './query-modes.js';

export type Request =
  | { action: 'open'; setup: Setup }
  | { action: 'measure'; query: Query; seconds: number }
  | { action: 'first'; setup: Setup; queries: readonly Query[] };

let modes: QueryModes | undefined;

serve(
  async (request: Request) => {
    if (request.action === 'first') return runEachOnce(request.setup, request.queries);
    if (request.action === 'measure') return modes!.measure(request.query, request.seconds);
    modes = new QueryModes(request.setup);
  },
  async () => modes?.close(),
);
