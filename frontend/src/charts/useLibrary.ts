import { useQuery } from "@tanstack/react-query";

/** A large library, fetched when the first chart needs it. */
export function useLibrary<T>(name: string, load: () => Promise<{ default: T }>) {
  const { data, error } = useQuery({
    queryKey: ["library", name],
    queryFn: load,
    staleTime: "static",
    structuralSharing: false,
  });
  return { data: data?.default, error };
}
