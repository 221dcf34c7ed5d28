import { describeCases } from "./describe.js";
import * as cases from "./team-cases.js";

const { HEADER, ...groups } = cases;
describeCases(HEADER, groups);
