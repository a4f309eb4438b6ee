import { Button, Divider, Popover, Stack, Text } from "@mantine/core";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Braces, ChevronDown, Download, FileSpreadsheet, FileText, ImageIcon, Printer } from "lucide-react";
import { type KeyboardEvent, useState } from "react";
import { answer, api } from "../api/client";
import type { Job } from "../api/types";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { asPng, fetched, print, save } from "./files";
import { type Choices, EVERYTHING, faultOf, queryOf, type Scope, ScopeFields } from "./Scope";

const HANDOUTS = [
  { kind: "print", label: "Print the chart and dispatch lists", icon: Printer },
  { kind: "xlsx", label: "Excel, a sheet for each unit", icon: FileSpreadsheet },
  { kind: "csv", label: "CSV", icon: FileSpreadsheet },
  { kind: "html", label: "Report, as one HTML file", icon: FileText },
  { kind: "svg", label: "Chart as SVG", icon: ImageIcon },
  { kind: "png", label: "Chart as PNG", icon: ImageIcon },
] as const;
const RESULT = { kind: "json", label: "Whole result as JSON", icon: Braces } as const;

type Kind = (typeof HANDOUTS)[number]["kind"] | typeof RESULT.kind;
type Exported = Pick<Job, "id" | "name" | "status">;

async function handOut(job: Exported, kind: Kind, scope: Scope, choices?: Choices) {
  const address = (format: string) =>
    `/api/v1/jobs/${job.id}/export?${new URLSearchParams([["format", format], ...(choices ? queryOf(scope, choices) : [])])}`;
  if (kind === "print") return print(`${address("html")}&inline=true`);
  if (kind === "png") return save(await asPng(await fetched(address("svg"))));
  if (kind !== "json") return save(await fetched(address(kind)));
  const { content } = await fetched(`/api/v1/jobs/${job.id}/result`);
  save({ content, name: `${choices?.file_name ?? `${job.name || "Untitled"} result, draft`}.json` });
}

/** The arrow keys go from one item to the next, as in any menu. */
function step({ key, currentTarget, target, nativeEvent }: KeyboardEvent<HTMLElement>) {
  const by = { ArrowDown: 1, ArrowUp: -1 }[key];
  if (!by) return;
  const items = [...currentTarget.querySelectorAll<HTMLElement>("[role=menuitem]:enabled")];
  items.at((items.indexOf(target as HTMLElement) + by) % items.length)?.focus();
  nativeEvent.preventDefault();
}

/** Hands a schedule out, for the days and units that are chosen here. The choice stays for the next file. */
export function ExportMenu({ job }: { job: Exported }) {
  const [isOpen, setOpen] = useState(false);
  const [scope, setScope] = useState(EVERYTHING);
  const hasSchedule = job.status === "optimal" || job.status === "feasible";
  // Asked anew each time, as the schedule may have been published or replaced since.
  const choices = useQuery({
    queryKey: ["export-choices", job.id],
    queryFn: () => answer(api.GET("/api/v1/jobs/{job_id}/export/choices", { params: { path: { job_id: job.id } } })),
    enabled: isOpen && hasSchedule,
  });
  const making = useMutation({
    mutationFn: (kind: Kind) => handOut(job, kind, scope, choices.data),
    onSuccess: () => setOpen(false),
    onError: () => setOpen(true),
  });
  const isEmpty = Boolean(choices.data && faultOf(scope, choices.data));
  const items = (
    <div role="menu" aria-label="Files" onKeyDown={step}>
      {[...(hasSchedule ? HANDOUTS : []), RESULT].map(({ kind, label, icon: Icon }) => (
        <Button
          key={kind}
          role="menuitem"
          variant="subtle"
          color="dark"
          fullWidth
          justify="start"
          px="xs"
          fw={400}
          disabled={isEmpty && kind !== "json"}
          loading={making.isPending && making.variables === kind}
          leftSection={<Icon size={15} />}
          onClick={() => making.mutate(kind)}
        >
          {label}
        </Button>
      ))}
    </div>
  );
  return (
    <Popover
      opened={isOpen}
      onChange={setOpen}
      position="bottom-end"
      width={320}
      shadow="md"
      trapFocus
      returnFocus
      hideDetached={false}
    >
      <Popover.Target>
        <Button
          variant="default"
          leftSection={<Download size={15} />}
          rightSection={<ChevronDown size={14} />}
          onClick={() => setOpen(!isOpen)}
        >
          Export
        </Button>
      </Popover.Target>
      <Popover.Dropdown p="xs">
        {hasSchedule ? (
          <Loaded query={choices} what="The days and units" height={380}>
            {(offered) => (
              <Stack gap="xs">
                <Text size="xs" fw={600} c={offered.is_current ? undefined : "var(--mantine-color-orange-light-color)"}>
                  {offered.stamp}
                </Text>
                <ScopeFields choices={offered} scope={scope} onChange={setScope} />
                <Divider />
                {items}
              </Stack>
            )}
          </Loaded>
        ) : (
          items
        )}
        {making.error && <Failure mt="xs" title="The file was not made" error={making.error} />}
      </Popover.Dropdown>
    </Popover>
  );
}
