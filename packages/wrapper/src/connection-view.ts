import { digest } from '@unstale/dbal';
import { type Analysed, OPAQUE, type Plan, widen } from './analysis.js';
import type { Call, ConnectionState, DriverConnection } from './driver.js';
import type { KnownSchema, VisibleSchema } from './schemas.js';
import type { Wrapper } from './wrapper.js';

/** A server can be reconfigured, or made a replica, while its connections stay open. */
const STATE_LIFETIME_MS = 10_000;
const RETRY_AFTER_MS = 1000;

/**
 * What we know of one connection's state and schema. We ask only outside transactions, where a query of ours cannot
 * take the snapshot early or abort the user's work. A transaction keeps what was known when it began.
 */
export class ConnectionView {
  state: ConnectionState | undefined;
  known: KnownSchema | undefined;
  /** Stands for the state in a cached result's key. */
  identity = '';
  #schema: VisibleSchema | undefined;
  #stateChanged = true;
  #stateExpires = 0;
  #retryAt = 0;

  constructor(
    private readonly wrapper: Wrapper,
    private readonly connection: DriverConnection,
  ) {}

  get database(): string {
    return this.#stateChanged ? this.connection.database : this.state!.database;
  }

  /** Whether nothing that the connection reads may be stored, in the result cache or as part of a loader's value. */
  get mustNotStore(): boolean {
    const { state } = this;
    return state?.standby === true || state?.hasTemporaryTables === true || this.connection.bypassesCache === true;
  }

  get stateIsCertain(): boolean {
    return !this.#stateChanged;
  }

  /** Call it when the connection's state may have changed. */
  forgetState(): void {
    this.#stateChanged = true;
  }

  /** Takes the schema that the process last read. That is enough for a hit, because DDL flushes every result. */
  adoptSchema(): boolean {
    const known = this.#stateChanged ? undefined : this.#schema?.known;
    if (known) this.known = known;
    return known !== undefined;
  }

  get isDue(): boolean {
    if (this.connection.status !== 'idle' || this.connection.closed) return false;
    return !this.adoptSchema() || !this.#schema!.tracker.isFresh || this.#stateIsOld;
  }

  /** Whether another process has announced DDL since `known` was read. */
  async #markerHasChanged(): Promise<boolean> {
    const { known } = this;
    if (!known || (await this.wrapper.schemas.markers.read(known.scope)) === known.marker) return false;
    if (this.#schema?.known === known) this.#schema.forget(false);
    return true;
  }

  /** Whether `known` may be out of date by now. With `mayAsk`, a new marker alone does not count. */
  async schemaHasChanged(mayAsk: boolean): Promise<boolean> {
    const { known } = this;
    if (!(await this.#markerHasChanged())) return false;
    if (!mayAsk || this.connection.status !== 'idle') return true;
    await this.refresh();
    return this.known?.scope !== known?.scope;
  }

  /** Never rejects. After a failure nothing is known, so that each statement counts as reading and writing everything. */
  async refresh(): Promise<void> {
    const { wrapper, connection } = this;
    if (wrapper.clock.monotonic() < this.#retryAt || connection.closed) return void (this.known = undefined);
    try {
      if (this.#stateChanged || this.#stateIsOld) await this.#readState();
      this.#schema = wrapper.schemas.of(this.state!);
      this.known = await this.#schema.latest(connection.query);
    } catch (error) {
      this.known = undefined;
      this.#retryAt = wrapper.clock.monotonic() + RETRY_AFTER_MS;
      // The caller hears of a lost connection from the driver.
      if (!connection.closed) wrapper.report(error, 'schema');
    }
  }

  plan({ sql }: Call, { analysis, values }: Analysed): Plan {
    const { state } = this;
    if (state?.standardSyntax === false && sql.includes('\\')) return OPAQUE;
    if (!analysis.needsSchema) return analysis.plan(undefined, this.database);
    let plan = OPAQUE;
    try {
      plan = analysis.plan(this.known?.scope, this.database);
    } catch (error) {
      // A statement that is nested too deeply for us still runs.
      this.wrapper.report(error);
    }
    const isCertain = !this.#stateChanged && state!.standardSyntax && !analysis.changesState(values);
    return isCertain ? plan : widen(plan);
  }

  get #stateIsOld(): boolean {
    return this.wrapper.clock.monotonic() >= this.#stateExpires;
  }

  async #readState(): Promise<void> {
    this.#stateChanged = true;
    const state = (this.state = await this.connection.readState());
    this.identity = digest(state.visibility + state.settings);
    this.#stateExpires = this.wrapper.clock.monotonic() + STATE_LIFETIME_MS;
    this.#stateChanged = false;
  }
}
