import { publishLog } from '../publish/publish';
import { counted, describeFile } from '../sources/files';
import { topicOf } from '../sources/mqtt/link';
import type { CliContext } from './context';
import type { PublishFlags } from './publish';
import { readLogs } from './read-logs';

export async function runPublish(
  paths: string[],
  flags: PublishFlags,
  context: CliContext,
): Promise<void> {
  const lines = await readLogs('Publishing', paths, flags, context, async (job) => {
    const { log, config, warn } = job;
    const { url = `mqtt://127.0.0.1:${config.mqtt.port}`, prefix } = config.mqtt;
    const { broker, sent } = await publishLog(log, {
      url,
      prefix,
      speed: flags.speed,
      maxSkewS: config.max_skew_s,
      warn,
    });
    const total = counted(sent.telemetry + sent.part + sent.event, 'message');
    const [machine = '', other] = log.machines;
    const topics = topicOf(prefix, other === undefined ? machine : '<machine>', '');
    return [
      `Published ${total} to ${broker} under ${topics}, all acknowledged: ${sent.telemetry} telemetry, ${sent.part} part, ${sent.event} event.`,
      ...log.reports.flatMap(describeFile),
    ];
  });
  context.stdout.write(`${lines.join('\n')}\n`);
}
