grantree: 1

rules:
  - {name: Only HR reads salaries, only: [hr_write], can: [SELECT], kind: column, objects: [hr.people.salary]}
  - {name: The shop keeps working, must: [svc_shop], can: [SELECT, INSERT], kind: table, objects: [sales.orders]}
