// What the other apps take from the demo: its data, and the tools that it measures and prints with.
export { createNewsTables, generateNews, NEWS_SCHEMA } from './news/news-data.js';
export * from './toolkit/arguments.js';
export * from './toolkit/format.js';
export * from './toolkit/random.js';
export * from './toolkit/scratch-folder.js';
export * from './toolkit/statistics.js';
export * from './toolkit/subprocess.js';
export * from './toolkit/table.js';
export * from './toolkit/terminal.js';
export * from './toolkit/words.js';
