export { wrapPg } from '@unstale/pg';
export type { WrapperControls, WrapperOptions } from '@unstale/wrapper';
