export { model } from './model/model';
export type { Role, Roles } from './model/role-types';
export { cached, holds, identifier, ignored, local, ref } from './model/roles';
