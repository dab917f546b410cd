export { compile, installSqliteFunctions, parse, SqlSyntaxError } from '@unstale/sql';
export type {
  CompiledStatement,
  CompileOptions,
  DialectName,
  Expression,
  Mapping,
  Query,
  Statement,
} from '@unstale/sql';
