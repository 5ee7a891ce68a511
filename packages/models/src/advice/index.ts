export type { Proposal } from './proposal';
