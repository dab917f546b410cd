export {
  compileDdl,
  isSchemaChange,
  parseSchemaChange,
  planStatement,
  referencesOfDdl,
  tablesOfDdl,
} from './compile-ddl.js';
export { parseDdl } from '../parse/ddl/statement.js';
export { planDdl } from './plan-ddl.js';
export type { DdlPlan, DdlStep, PlanContext } from './plan/plan.js';
export type { DdlStatement } from '../syntax/ddl.js';
export { namedTables } from './named-tables.js';
export { dependentViews } from './plan/dependents.js';
export { foreignKeyClause, referencesTo } from './plan/foreign-keys.js';
export { printStatement } from '../print/ddl-printer.js';
