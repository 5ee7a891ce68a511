import { StoredValue } from '../administration/stored-value';
import { bindFolder } from '../instances/folder-name';
import { Ownership } from '../instances/ownership';
import type { Presence } from '../instances/presence';
import { Roster } from '../instances/roster';
import type { Wiring } from './context';

export function wireOwnership({ db, config: { instance }, now }: Wiring): Ownership {
  bindFolder(db, instance.name);
  const store =
    instance.name === undefined ? undefined : new StoredValue<Presence[]>(db, 'instances');
  return new Ownership(instance, now, new Roster(now, store));
}
