import { it } from "mocha";
import define from "./cases.cjs";

define(it);
