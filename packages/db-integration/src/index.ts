export { createDbIntegration, type DbIntegration } from './create-db-integration.js';
export type { Content, Label, Link, PageContext } from './definitions/common.js';
export type { CustomFieldType, FormField, FormQuery } from './definitions/forms.js';
export type { Hooks } from './definitions/hooks.js';
export type { Access, DbIntegrationOptions } from './definitions/options.js';
export type { ColumnOptions, Marker, QueryDefinition, SearchQuery, SelectQuery } from './definitions/queries.js';
export { dbIntegration } from './extension.js';
export { verifyPassword } from './forms/passwords.js';
export { html, type Html } from './views/html.js';

// For the serve command and the example site. `unstale/db-integration` does not export these.
export { AccessToken } from './hosting/access-token.js';
export { serveOnLoopback } from './hosting/loopback.js';
