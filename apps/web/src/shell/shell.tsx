'use client';

import {
  AppShell,
  FailedState,
  formatClock,
  inZone,
  Loading,
  Notice,
  TimeZoneContext,
} from '@grindtwin/ui';
import { QueryClientProvider } from '@tanstack/react-query';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import { Suspense, useEffect, useState, type ReactElement, type ReactNode } from 'react';
import { AlarmBanner } from '../alarms/alarm-banner';
import { LiveContext, LiveFeed, useLostAt } from '../api/live';
import { PlantContext, usePlant, usePlantQuery, useServiceTime } from '../api/plant';
import { createQueryClient } from '../api/query-client';

/** The navigation. A new page adds its line here. */
const PAGES = [
  { href: '/', label: 'Plant' },
  { href: '/quality/', label: 'Quality' },
  { href: '/alarms/', label: 'Alarms' },
  { href: '/data/', label: 'Data' },
  { href: '/setup/', label: 'Set-up' },
];

/** What is around every page: the connection, the plant's settings and the top bar. */
export function Shell({ children }: { children: ReactNode }): ReactElement {
  const [queries] = useState(createQueryClient);
  const [feed] = useState(() => new LiveFeed(queries));
  useEffect(() => feed.open(), [feed]);
  return (
    <QueryClientProvider client={queries}>
      <LiveContext value={feed}>
        <Frame>{children}</Frame>
      </LiveContext>
    </QueryClientProvider>
  );
}

function Frame({ children }: { children: ReactNode }): ReactElement {
  const path = usePathname();
  const { data: plant, error, refetch } = usePlantQuery();
  const loading = <Loading label="Loading" heights={[64, 320]} />;
  const failed = error && (
    <FailedState title="Cannot reach grindtwin" error={error} onRetry={() => void refetch()} />
  );
  const navigation = PAGES.map(({ href, label }) => (
    <Link key={href} href={href} prefetch={false} aria-current={path === href ? 'page' : undefined}>
      {label}
    </Link>
  ));

  return (
    <PlantContext value={plant ?? null}>
      <TimeZoneContext value={plant?.timezone ?? 'UTC'}>
        <AppShell
          navigation={navigation}
          status={plant && <PlantClock />}
          banner={
            plant && (
              <>
                <ConnectionBanner />
                <AlarmBanner />
              </>
            )
          }
        >
          {plant ? <Suspense fallback={loading}>{children}</Suspense> : (failed ?? loading)}
        </AppShell>
      </TimeZoneContext>
    </PlantContext>
  );
}

function PlantClock(): ReactElement {
  const { timezone } = usePlant();
  const now = useServiceTime();
  return (
    <>
      {inZone(now, timezone).toFormat('HH:mm')} {timezone.replaceAll('_', ' ')}
    </>
  );
}

function ConnectionBanner(): ReactElement | null {
  const { timezone, clockLeadMs, mqtt } = usePlant();
  const lostAt = useLostAt();
  if (lostAt !== null) {
    return (
      <Notice tone="alarm">
        <b>Connection lost at {formatClock(lostAt + clockLeadMs, timezone)}.</b> Nothing on this
        page is live. Reconnecting…
      </Notice>
    );
  }
  if (mqtt.connected) return null;
  return (
    <Notice tone="warning">
      <b>
        No connection to the MQTT broker at {mqtt.host}:{mqtt.port}.
      </b>{' '}
      No messages arrive from it until it is back.
    </Notice>
  );
}
