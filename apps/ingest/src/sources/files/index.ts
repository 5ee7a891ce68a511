export type { LogEntry } from './entries';
export { withLog, type Log, type ReadProgress } from './log';
export type { LogFile, ReadOptions } from './options';
export { readTimeFlag } from './row-time';
export { Scratch } from './scratch';
export { recordProblem, type FileReport } from './report';
export { counted, describeFile, listSkips } from './summary';
export { toPayload } from './payload';
export { previewFile } from './preview';
