export { readScriptStatement, settingName, type ScriptAction, type Setting } from './read-statement.js';
export { ScriptSplitter, splitScript, type ScriptStatement } from './splitter.js';
export { substitute, type ScriptContext } from './substitute.js';
