export { readScriptStatement, settingName, type ScriptAction, type Setting } from './read-statement.js';
export { ScriptSplitter, splitScript, type ScriptStatement } from './splitter.js';
export { substitute, type ScriptContext } from './substitute.js';
export { collationDifference, declaredCollations } from './collation-warnings.js';
