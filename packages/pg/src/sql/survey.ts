import type { InsertStmt, JoinExpr, Node, RangeVar, SelectStmt, WithClause } from 'libpg-query';
import { addConditions, valueOf } from './conditions.js';
import type { Facts, TableUse } from './facts.js';
import { as, namesOf, type NodeOf, type NodeType } from './nodes.js';

type Visitors = { readonly [Type in NodeType]?: (node: NodeOf<Type>) => void };

/** Collects the facts of queries and writes. A node that has no visitor is searched for those that have. */
export class Survey {
  readonly facts: Facts = {
    reads: [],
    writes: [],
    columns: new Map(),
    routines: new Set(),
    parameterUses: [],
    settings: [],
    varies: false,
    createsTable: false,
  };
  readonly #commonTables: string[] = [];

  constructor(private readonly numbered: boolean) {}

  readonly #visitors: Visitors = {
    SelectStmt: (select) => this.#select(select),
    InsertStmt: ({ withClause, ...insert }) => this.#with(withClause, () => this.#insert(insert)),
    UpdateStmt: ({ withClause, relation, fromClause, ...rest }) =>
      this.#with(withClause, () => {
        const table = this.#target(relation!, fromClause, rest.whereClause);
        this.facts.writes.push({ table, event: 'update', ...this.#assignments(rest.targetList) });
        this.visit(rest);
      }),
    DeleteStmt: ({ withClause, relation, usingClause, ...rest }) =>
      this.#with(withClause, () => {
        this.facts.writes.push({ table: this.#target(relation!, usingClause, rest.whereClause), event: 'delete' });
        this.visit(rest);
      }),
    MergeStmt: ({ withClause, relation, ...rest }) =>
      this.#with(withClause, () => {
        const table = useOf(relation!);
        for (const event of ['insert', 'update', 'delete'] as const) this.facts.writes.push({ table, event });
        this.visit(rest);
      }),
    CopyStmt: ({ relation, is_from, ...rest }) => {
      if (relation && is_from) this.facts.writes.push({ table: useOf(relation), event: 'insert' });
      else if (relation) this.facts.reads.push({ ...useOf(relation), usesEveryColumn: true });
      this.visit(rest);
    },
    RangeVar: (table) => {
      for (const use of this.#from({ RangeVar: table })) use.usesEveryColumn = true;
    },
    ColumnRef: ({ fields }) => {
      const [column, qualifier = ''] = namesOf(fields).reverse();
      this.#useColumn(qualifier, column!);
    },
    // `(row).name` may also call a function.
    A_Indirection: (node) => {
      for (const name of namesOf(node.indirection)) if (name !== '*') this.#useColumn('.', name);
      this.visit(Object.values(node));
    },
    ParamRef: ({ number = 0 }) => {
      this.facts.parameterUses[number - 1] = (this.facts.parameterUses[number - 1] ?? 0) + 1;
    },
    FuncCall: (call) => {
      const name = namesOf(call.funcname).at(-1)!;
      if (name === 'set_config') this.facts.settings.push(valueOf(call.args?.[0], this.numbered));
      this.#call(name, call);
    },
    A_Expr: (node) => this.#call(`operator:${namesOf(node.name).at(-1)}`, node),
    SubLink: (node) => this.#call(`operator:${namesOf(node.operName).at(-1) ?? '='}`, node),
    TypeCast: (node) => this.#call(`cast:${namesOf(node.typeName?.names).at(-1)}`, node),
    SQLValueFunction: () => void (this.facts.varies = true),
    LockingClause: () => void (this.facts.varies = true),
    RangeTableSample: (node) => {
      this.facts.varies = true;
      this.visit(Object.values(node));
    },
  };

  visit(node: unknown): void {
    if (typeof node !== 'object' || node === null) return;
    if (Array.isArray(node)) return node.forEach((member) => this.visit(member));
    for (const [type, member] of Object.entries(node)) {
      const visitor = this.#visitors[type as NodeType] as ((node: unknown) => void) | undefined;
      if (visitor) visitor(member);
      else this.visit(member);
    }
  }

  #call(routine: string, node: object): void {
    this.facts.routines.add(routine);
    this.visit(Object.values(node));
  }

  #useColumn(qualifier: string, column: string): void {
    const { columns } = this.facts;
    columns.set(qualifier, (columns.get(qualifier) ?? new Set<string>()).add(column));
  }

  #with(clause: WithClause | undefined, visitBody: () => void): void {
    const outside = this.#commonTables.length;
    const tables = (clause?.ctes ?? []).map((node) => as('CommonTableExpr', node)!);
    if (clause?.recursive) this.#commonTables.push(...tables.map(({ ctename }) => ctename!));
    for (const table of tables) {
      this.visit(Object.values(table));
      this.#commonTables.push(table.ctename!);
    }
    visitBody();
    this.#commonTables.length = outside;
  }

  #select({ withClause, larg, rarg, fromClause = [], intoClause, ...rest }: SelectStmt): void {
    this.#with(withClause, () => {
      if (intoClause) this.facts.createsTable = true;
      for (const side of [larg, rarg]) if (side) this.#select(side);
      const tables = fromClause.flatMap((item) => this.#from(item));
      addConditions(rest.whereClause, tables, this.numbered);
      const isStar = (item: Node) => namesOf(as('ColumnRef', as('ResTarget', item)?.val)?.fields).join() === '*';
      if (rest.targetList?.some(isStar)) for (const table of tables) table.usesEveryColumn = true;
      this.visit(rest);
    });
  }

  /** The tables that a FROM item names directly. */
  #from(item: Node | undefined): TableUse[] {
    const join = as('JoinExpr', item);
    if (join) return this.#join(join);
    const table = as('RangeVar', item);
    if (!table) this.visit(item);
    if (!table || (table.schemaname === undefined && this.#commonTables.includes(table.relname!))) return [];
    const use = useOf(table);
    this.facts.reads.push(use);
    return [use];
  }

  #join({ jointype, larg, rarg, quals, usingClause, isNatural, alias }: JoinExpr): TableUse[] {
    const [left, right] = [this.#from(larg), this.#from(rarg)];
    const both = [...left, ...right];
    // An outer join keeps the rows of its outer side that fail the condition.
    const filtered = { JOIN_INNER: both, JOIN_LEFT: right, JOIN_RIGHT: left }[jointype as string];
    addConditions(quals, filtered ?? [], this.numbered);
    this.visit(quals);
    for (const column of namesOf(usingClause)) this.#useColumn('', column);
    for (const table of isNatural || alias ? both : []) table.usesEveryColumn = true;
    // Outside, the name of a merged or renamed column no longer stands for one table's column.
    return alias || (jointype !== 'JOIN_INNER' && (isNatural || usingClause)) ? hidden(both) : both;
  }

  #target(relation: RangeVar, from: readonly Node[] = [], where: Node | undefined): TableUse {
    const table = useOf(relation);
    const others = from.flatMap((item) => this.#from(item));
    for (const other of others) other.usesEveryColumn = true;
    addConditions(where, [table, ...others], this.numbered);
    return table;
  }

  #insert({ relation, cols, ...rest }: InsertStmt): void {
    const table = useOf(relation!);
    const targets = cols?.map((node) => as('ResTarget', node)!);
    const lists = as('SelectStmt', rest.selectStmt)?.valuesLists?.map((list) => as('List', list)?.items ?? []);
    // A star in a list stands for several values, and moves those behind it.
    const isPlain = lists?.flat().every((item) => !as('ColumnRef', item) && !as('A_Indirection', item));
    const rows = lists?.map((row) =>
      row.map((item, at) => (isPlain && !targets?.[at]?.indirection ? valueOf(item, this.numbered) : undefined)),
    );
    const overridden = rest.override === 'OVERRIDING_USER_VALUE';
    const columns = targets?.map(({ name }) => name!);
    const assignments = rest.onConflictClause?.targetList;
    const onConflict = assignments && this.#assignments(assignments);
    this.facts.writes.push({ table, event: 'insert', columns, rows: overridden ? undefined : rows, onConflict });
    this.visit([cols, rest]);
  }

  #assignments(list: readonly Node[] = []) {
    const targets = list.map((node) => as('ResTarget', node)!);
    return {
      columns: targets.map(({ name }) => name!),
      rows: [targets.map(({ val, indirection }) => (indirection ? undefined : valueOf(val, this.numbered)))],
    };
  }
}

function useOf({ schemaname, relname, alias }: RangeVar): TableUse {
  const renamed = alias?.colnames !== undefined;
  return {
    namespace: schemaname,
    name: relname!,
    alias: alias?.aliasname ?? relname!,
    conditions: [],
    usesEveryColumn: renamed,
    renamed,
  };
}

function hidden(tables: TableUse[]): TableUse[] {
  for (const table of tables) table.renamed = true;
  return tables;
}
