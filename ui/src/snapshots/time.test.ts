import { expect, test } from "vitest";

import { age } from "./time";

test("an age is given in the largest unit that still says enough", () => {
  const now = Date.parse("2031-05-06T12:00:00Z");
  const ages = {
    "2031-05-06T11:59:30Z": "just now",
    "2031-05-06T12:00:20Z": "just now",
    "2031-05-06T11:01:00Z": "59 minutes ago",
    "2031-05-05T06:00:00Z": "30 hours ago",
    "2031-03-20T12:00:00Z": "47 days ago",
    "2028-05-01T12:00:00Z": "3 years ago",
    "2031-05-06T14:30:00Z": "in 2 hours",
  };
  for (const [takenAt, expected] of Object.entries(ages)) expect(age(takenAt, now)).toBe(expected);
});
