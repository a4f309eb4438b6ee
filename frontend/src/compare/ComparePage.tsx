import { Paper, Select, Skeleton, Stack } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { type UseQueryResult, useQueries, useQuery } from "@tanstack/react-query";
import { GitCompareArrows } from "lucide-react";
import { useState } from "react";
import { useNavigate, useSearchParams } from "react-router";
import { jobsQuery } from "../api/queries";
import type { Job } from "../api/types";
import { Empty } from "../components/Empty";
import { Failure } from "../components/Failure";
import { PageHeader } from "../components/PageHeader";
import { Section } from "../components/Section";
import { rounded, when } from "../format/text";
import { type Solved, solvedQuery } from "../jobs/solved";
import { Charts } from "./Charts";
import { causeOf, differencesQuery } from "./differences";
import { FigureTable } from "./FigureTable";
import { compareAddress, letterAt, MOST_COMPARED, resultName } from "./names";
import { ProblemDifferences } from "./ProblemDifferences";

function combine(queries: UseQueryResult<Solved>[]) {
  return {
    compared: queries.flatMap(({ data }) => data ?? []),
    isLoading: queries.some(({ isPending }) => isPending),
    error: queries.find(({ data, error }) => error && !data)?.error,
    retry: () => Promise.all(queries.map(({ refetch }) => refetch())),
  };
}

export function ComparePage() {
  const navigate = useNavigate();
  const [params] = useSearchParams();
  const ids = [...new Set(params.getAll("job"))].slice(0, MOST_COMPARED);
  const { compared, isLoading, error, retry } = useQueries({ queries: ids.map(solvedQuery), combine });
  const [first, ...others] = compared.map(({ job }) => job);
  const differences = useQueries({ queries: first ? others.map((other) => differencesQuery(first, other)) : [] });
  const judged = others.map((other, at) => {
    const found = differences[at]?.data;
    return Boolean(first && found && ["same problem", "change"].includes(causeOf(first, other, found)));
  });
  const show = (wanted: string[]) => navigate(compareAddress(...wanted), { replace: true });
  return (
    <Stack gap="sm">
      <PageHeader title="Compare" parent={{ to: "/jobs", label: "Results" }}>
        {ids.length < MOST_COMPARED && <Picker taken={ids} onPick={(id) => show([...ids, id])} />}
      </PageHeader>
      {error && <Failure title="A result could not be loaded" error={error} onRetry={retry} />}
      {ids.length < 2 && (
        <Paper>
          <Empty
            icon={GitCompareArrows}
            title={ids.length ? "Add a result to compare with" : "Add two results to compare"}
          >
            To try one more tank or another policy, copy the plan as a scenario, change it and solve it.
          </Empty>
        </Paper>
      )}
      {compared.length > 0 && (
        <>
          {first && others.length > 0 && (
            <Section title="How the problems differ">
              <Stack gap="sm">
                {differences.map((query, at) => {
                  const other = others[at] as Job;
                  return <ProblemDifferences key={other.id} {...{ first, other, query }} letter={letterAt(at + 1)} />;
                })}
              </Stack>
            </Section>
          )}
          <Section title="Figures" hint={compared.length > 1 && "Differences are from A"}>
            <FigureTable
              compared={compared}
              judged={[false, ...judged]}
              onRemove={(id) => show(ids.filter((other) => other !== id))}
            />
          </Section>
          <Charts compared={compared} />
        </>
      )}
      {isLoading && <Skeleton height={300} aria-busy />}
    </Stack>
  );
}

function Picker({ taken, onPick }: { taken: string[]; onPick: (jobId: string) => void }) {
  const [typed, setTyped] = useState("");
  const [search] = useDebouncedValue(typed, 200);
  const jobs = useQuery(jobsQuery({ limit: 50, offset: 0, search: search || undefined }));
  const offered = jobs.data?.items.filter(({ id, objective }) => objective != null && !taken.includes(id)) ?? [];
  return (
    <Select
      key={taken.join()}
      aria-label="Add a result"
      placeholder="Add a result…"
      w={440}
      maw="100%"
      styles={{ option: { overflowWrap: "anywhere" } }}
      searchable
      value={null}
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      filter={({ options }) => options}
      nothingFoundMessage={jobs.error?.message ?? (jobs.isPending ? "Loading…" : "No other result has a schedule")}
      data={offered.map((job) => ({
        value: job.id,
        label: `${resultName(job)} · ${rounded(job.objective ?? 0)} · ${when(job.created_at)}`,
      }))}
      onChange={(id) => {
        setTyped("");
        if (id) onPick(id);
      }}
    />
  );
}
