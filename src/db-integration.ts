export { createDbIntegration, dbIntegration, html, verifyPassword } from '@unstale/db-integration';
export type {
  Access,
  ColumnOptions,
  Content,
  CustomFieldType,
  DbIntegration,
  DbIntegrationOptions,
  FormField,
  FormQuery,
  Hooks,
  Label,
  Link,
  Marker,
  PageContext,
  QueryDefinition,
  SearchQuery,
  SelectQuery,
} from '@unstale/db-integration';
