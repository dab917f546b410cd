import {
  dependentViews,
  findTable,
  logicalName,
  namedTables,
  physicalName,
  readMapping,
  tablesOfDdl,
} from '@unstale/sql';
import type { DdlStatement, Mapping, Schema } from '@unstale/sql';
import type { Place } from './statements.js';

export interface WaitingView extends Place {
  readonly statement: Extract<DdlStatement, { kind: 'createView' }>;
}

/**
 * Dumps create a placeholder for each view, and replace these one by one. Engines other than MySQL bind a view to what
 * it reads when it is created, so a view waits until the views that it reads have their final form.
 */
export class WaitingViews {
  readonly #waiting: WaitingView[] = [];

  constructor(
    /** How many more times each view will be created. */
    private readonly pendingCreates: Map<string, number>,
    private readonly mapping: Mapping | undefined,
  ) {}

  add(view: WaitingView): void {
    this.#waiting.push(view);
  }

  /** Whether `statement` names a view that is still waiting. */
  concerns(statement: DdlStatement): boolean {
    const names = namedTables(statement).map(({ name }) => name.toLowerCase());
    return this.#waiting.some((view) => names.includes(view.statement.view.name.toLowerCase()));
  }

  /** Gives those that can be created now, or with `all` every one. The caller creates each before taking the next. */
  *take(all: boolean): Generator<WaitingView> {
    while (this.#waiting.length > 0) {
      const ready = this.#waiting.findIndex(
        ({ statement }) =>
          !tablesOfDdl(statement)
            .slice(1)
            .some((name) => this.#isPending(name)),
      );
      if (ready < 0 && !all) return;
      const [view] = this.#waiting.splice(Math.max(ready, 0), 1) as [WaitingView];
      const name = view.statement.view.name.toLowerCase();
      this.pendingCreates.set(name, this.pendingCreates.get(name)! - 1);
      yield view;
    }
  }

  /** Whether the script later creates again every view that depends on what `statement` drops. */
  recreatesDependents(statement: DdlStatement, schema: Schema): boolean {
    const renamings = readMapping(this.mapping);
    return namedTables(statement)
      .flatMap(({ name }) => findTable(schema, physicalName(renamings, name)) ?? [])
      .flatMap((table) => dependentViews([table], schema))
      .every(({ name }) => this.#isPending(logicalName(renamings, name)));
  }

  #isPending(name: string): boolean {
    return (this.pendingCreates.get(name.toLowerCase()) ?? 0) > 0;
  }
}
