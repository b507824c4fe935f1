/** Connects roles to the rest of the library. Until then, nobody pays for them. */
import { plans } from '../copying/plan';
import { roleHooks, type RoleHooks } from '../data/roles';
import { fieldStores } from '../owners/fields';
import { runArrival, storeAwaited } from './bring-in';
import { createFields } from './classes';
import { copyOwned, finishClones, noteRevived } from './cloning';
import { passesOver } from './data-edits';
import { patchRemoval, patchValue } from './from-patches';
import { entryFor, itemsFor } from './from-peers';
import { isJsonForm } from './json-forms';
import { ModelPlan } from './model-plan';
import { isOffLimits, itemRolesOf } from './node-roles';
import { dataAt, hasRole, idsIn, requireId, startSnapshot, withIds } from './reading';

export function installHooks(): void {
  if (plans.Plan === ModelPlan) return;
  fieldStores.create = createFields;
  plans.Plan = ModelPlan;
  Object.assign<RoleHooks, Required<RoleHooks>>(roleHooks, {
    dataAt,
    idsIn,
    requireId,
    hasRole,
    isOffLimits,
    passesOver,
    startSnapshot,
    withIds,
    copyOwned,
    finishClones,
    noteRevived,
    bringIn: runArrival,
    storeAwaited,
    isJsonFormOf: (node, data) => !!itemRolesOf(node) && isJsonForm(node.kind, data),
    patchValue,
    patchRemoval,
    entryFor,
    itemsFor,
  });
}
