import { Anchor, Button, Group, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { Link } from "react-router";
import { plantQuery } from "../api/queries";
import { moment } from "../charts/time";
import { Dialog } from "../components/Dialog";
import { PageHeader } from "../components/PageHeader";
import { planAddress } from "../plants/useImport";
import { type PlantState, type PlantWeeks, useAsOf } from "./data";
import { MomentField, sentOf, typedOf } from "./moments";

const PAGES = { now: "Schedule", floor: "Floor", report: "Report" };

interface Props {
  plantId: string;
  page: keyof typeof PAGES;
  clock: PlantState | PlantWeeks;
  /** The page's main action. */
  children?: ReactNode;
}

/** The plant's name and its present moment, with the way to its other pages. */
export function PlantHeader({ plantId, page, clock, children }: Props) {
  const name = useQuery(plantQuery(plantId)).data?.plant.document.name ?? "Plant";
  const [asOf] = useAsOf();
  const search = asOf ? `?${new URLSearchParams({ now: asOf })}` : "";
  return (
    <PageHeader title={name} parent={{ to: "/plants", label: "Plants" }} facts={<Now clock={clock} />}>
      <Button.Group>
        {Object.entries(PAGES).map(([key, label]) => (
          <Button
            key={key}
            component={Link}
            to={`/plants/${plantId}/${key}${search}`}
            variant="default"
            px="sm"
            bg={key === page ? "brand.0" : undefined}
            aria-current={key === page ? "page" : undefined}
          >
            {label}
          </Button>
        ))}
        <Button component={Link} to={planAddress(plantId, clock.plan_id)} variant="default" px="sm">
          Plan
        </Button>
      </Button.Group>
      {children}
    </PageHeader>
  );
}

function Now({ clock }: Pick<Props, "clock">) {
  const [asOf, setAsOf] = useAsOf();
  const [typed, setTyped] = useState<string | null>(null);
  const source = asOf ? ", as chosen" : clock.live ? ` in ${clock.time_zone}` : ", the latest time known";
  function look() {
    setAsOf(sentOf(clock, typed ?? "")?.toString());
    setTyped(null);
  }
  return (
    <>
      <Group component="span" display="inline-flex" gap="0 8px">
        <span>
          Now is{" "}
          <Text span inherit fw={600} c="dark">
            {moment(clock, clock.now)}
          </Text>
          {source}.
        </span>
        <Anchor component="button" inherit underline="always" onClick={() => setTyped(typedOf(clock, clock.now))}>
          Choose a time
        </Anchor>
        {asOf && (
          <Anchor component="button" inherit underline="always" onClick={() => setAsOf()}>
            Back to the present
          </Anchor>
        )}
      </Group>
      {typed !== null && (
        <Dialog title="Choose a time" action={{ label: "Show it", run: look }} onClose={() => setTyped(null)}>
          <MomentField
            label="Now"
            description="This changes only what you see, and the time that is offered for a report or a reschedule."
            data-autofocus
            required
            clock={clock}
            value={typed}
            onChange={setTyped}
          />
        </Dialog>
      )}
    </>
  );
}
