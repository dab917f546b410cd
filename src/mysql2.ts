export { wrapMysql2 } from '@unstale/mysql2';
export type { WrapperControls, WrapperOptions } from '@unstale/wrapper';
