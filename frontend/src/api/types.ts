import type { components } from "./schema";

type Schemas = components["schemas"];

export type Campaign = Schemas["Campaign"];
export type Example = Schemas["Example"];
export type FieldError = Schemas["FieldError"];
export type Gantt = Schemas["Gantt"];
export type GanttBar = Schemas["GanttBar"];
export type GanttOperation = Schemas["GanttOperation"];
export type Identity = Schemas["Identity"];
export type Imported = Schemas["Imported"];
export type Job = Schemas["Job"];
export type JobEvent = Schemas["JobEvent"];
export type LineReport = Schemas["LineReport"];
export type Material = Schemas["Material"];
export type MethodFit = Schemas["MethodFit"];
export type MixPlan = Schemas["MixPlan"];
export type MixProblem = Schemas["MixProblem"];
export type MixReport = Schemas["MixReport"];
export type Order = Schemas["Order"];
export type Process = Schemas["Process"];
export type ProblemDetail = Schemas["ProblemDetail"];
export type RecipePlan = Schemas["RecipePlan"];
export type RecipeProblem = Schemas["RecipeProblem"];
export type Report = Schemas["Report"];
export type Result = Schemas["Result"];
export type SGraph = Schemas["SGraph"];
export type SGraphNode = Schemas["SGraphNode"];
export type Shipment = Schemas["Shipment"];
export type StoredPlan = Schemas["StoredPlan"];
export type StoredPlant = Schemas["StoredPlant"];

export type Plan = RecipePlan | MixPlan;
export type Problem = RecipeProblem | MixProblem;
