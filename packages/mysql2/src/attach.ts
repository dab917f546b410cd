import { inThisContext, withContext, type Wrapper } from '@unstale/wrapper';
import { CommandCall } from './command-call.js';
import { MysqlConnection } from './connection.js';
import { checkInternals, type Cluster, type Command, type Connection, kindOf, type Pool } from './mysql2-internals.js';

// A pool makes its connections itself, and offers no way to choose their class. So each object is changed, not its class.

const attached = new WeakSet<object>();

/** Takes anything that the module creates, also in its promise form, and returns it. */
export function attach<Created>(wrapper: Wrapper, created: Created): Created {
  const outer = created as Partial<Record<'connection' | 'pool' | 'poolCluster', object>>;
  const inner = outer.connection ?? outer.pool ?? outer.poolCluster ?? (created as object);
  if (!('addCommand' in inner || 'getConnection' in inner)) {
    return (created as Promise<unknown>).then((connection) => attach(wrapper, connection)) as Created;
  }
  if (attached.has(inner)) return created;
  attached.add(inner);
  if ('addCommand' in inner) attachConnection(wrapper, inner as Connection);
  else if ('_nodes' in inner) attachCluster(wrapper, inner as unknown as Cluster);
  else attachPool(wrapper, inner as Pool);
  return created;
}

/** The promise form calls `add` on the prototype, so a new pool is caught where the cluster stores it. */
function attachCluster(wrapper: Wrapper, cluster: Cluster): void {
  cluster._nodes = new Proxy(cluster._nodes, {
    set: (nodes, id, node: { pool: Pool }) => Reflect.set(nodes, id, attach(wrapper, node)),
  });
}

function attachPool(wrapper: Wrapper, pool: Pool): void {
  const { getConnection } = pool;
  const emit = pool.emit.bind(pool);
  // `query` and `execute` call this too.
  pool.getConnection = (callback) => getConnection.call(pool, withContext(callback));
  pool.emit = (event: string, ...args: unknown[]) => {
    if (event === 'connection') attach(wrapper, args[0]);
    return emit(event, ...args);
  };
}

function attachConnection(wrapper: Wrapper, client: Connection): void {
  checkInternals(client);
  const { connect } = client;
  const connection = new MysqlConnection(wrapper, client, client.addCommand);
  client.connect = (callback) => connect.call(client, withContext(callback));
  client.addCommand = (command) => {
    const kind = kindOf(command);
    if (kind === 'query' || kind === 'execute') {
      connection.session.submit(new CommandCall(connection, wrapper.caller(), command, kind === 'execute'));
    } else {
      passOn(connection, command, kind);
    }
    return command;
  };
}

/** Any other command only keeps its place among the statements. */
function passOn(connection: MysqlConnection, command: Command, kind: ReturnType<typeof kindOf>): void {
  const callBack = command.onResult && inThisContext(command.onResult);
  if (callBack) {
    command.onResult = (...args) => {
      const [error, statement] = args;
      connection.noteError(error);
      if (kind === 'prepare' && statement && !connection.preparedIn.has(statement)) {
        connection.preparedIn.set(statement, connection.database);
      }
      callBack.apply(command, args);
    };
  }
  connection.session.runInTurn(() =>
    connection.send(command).then(() => kind === 'new-session' && connection.startAnew()),
  );
}
