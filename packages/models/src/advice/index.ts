export * from './book';
export { adviseGauging } from './gauge';
export { adviseOffset } from './offset';
export { followUp } from './outcome';
export type { Proposal } from './proposal';
export type { SizeOutlook } from './size-outlook';
