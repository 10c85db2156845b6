-- What is in the orders database. Who may use it is in orders-access.sql.
\connect orders

-- Up to 14 anyone may create in public. Make every version behave as 15 does.
REVOKE CREATE ON SCHEMA public FROM PUBLIC;
ALTER SCHEMA public OWNER TO pg_database_owner;

-- A wrapper with no handler: it can be granted on, and never opens a connection.
CREATE FOREIGN DATA WRAPPER payments_api;
CREATE SERVER payment_provider FOREIGN DATA WRAPPER payments_api;
ALTER SERVER payment_provider OWNER TO migrator;

SET ROLE migrator;

CREATE DOMAIN public.email AS text CHECK (VALUE LIKE '%@%');
CREATE TABLE public.countries (code char(2) PRIMARY KEY, name text NOT NULL, region text NOT NULL);
CREATE TABLE public.products (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text NOT NULL, price numeric);
CREATE TABLE public.schema_migrations (version bigint PRIMARY KEY, applied_at timestamptz DEFAULT now());

CREATE SCHEMA sales;
COMMENT ON SCHEMA sales IS 'Customers and what they buy';
CREATE TYPE sales.order_status AS ENUM ('placed', 'paid', 'shipped', 'cancelled');
CREATE TABLE sales.customers (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL,
    email public.email,
    country char(2) REFERENCES public.countries,
    account_manager name,
    credit_limit numeric,
    erased boolean NOT NULL DEFAULT false
);
CREATE TABLE sales.orders (
    id serial PRIMARY KEY,
    customer_id int REFERENCES sales.customers,
    status sales.order_status NOT NULL DEFAULT 'placed',
    placed_on date NOT NULL DEFAULT current_date,
    total numeric NOT NULL DEFAULT 0
);
CREATE TABLE sales.order_lines (
    order_id int REFERENCES sales.orders,
    product_id int REFERENCES public.products,
    quantity int NOT NULL DEFAULT 1
);
CREATE TABLE sales.refunds (id serial PRIMARY KEY, order_id int REFERENCES sales.orders, amount numeric, reason text);
CREATE VIEW sales.top_accounts AS
    SELECT c.name, sum(o.total) AS revenue
    FROM sales.customers c JOIN sales.orders o ON o.customer_id = c.id
    GROUP BY c.name ORDER BY revenue DESC LIMIT 20;
CREATE PROCEDURE sales.cancel_order(order_id int) LANGUAGE sql
    AS $$ UPDATE sales.orders SET status = 'cancelled' WHERE id = order_id $$;

CREATE SCHEMA billing;
COMMENT ON SCHEMA billing IS 'Invoices and payments';
CREATE TYPE billing.address AS (street text, city text, postcode text, country char(2));
CREATE TABLE billing.invoices (
    id serial PRIMARY KEY,
    order_id int REFERENCES sales.orders,
    bill_to billing.address,
    amount numeric,
    due_on date
);
CREATE TABLE billing.payments (invoice_id int REFERENCES billing.invoices, paid_on date NOT NULL, amount numeric)
    PARTITION BY RANGE (paid_on);
CREATE TABLE billing.payments_2025 PARTITION OF billing.payments FOR VALUES FROM ('2025-01-01') TO ('2026-01-01');
CREATE TABLE billing.payments_2026 PARTITION OF billing.payments FOR VALUES FROM ('2026-01-01') TO ('2027-01-01');
CREATE TABLE billing.payments_other PARTITION OF billing.payments DEFAULT;
CREATE TABLE billing.cards (customer_id int REFERENCES sales.customers, brand text, last_four char(4), token text);
CREATE FOREIGN TABLE billing.provider_payouts (reference text, paid_on date, amount numeric) SERVER payment_provider;
CREATE FUNCTION billing.vat(amount numeric, country text) RETURNS numeric IMMUTABLE
    RETURN amount * CASE country WHEN 'DE' THEN 0.19 WHEN 'FR' THEN 0.20 ELSE 0 END;
CREATE PROCEDURE billing.remind_overdue() LANGUAGE plpgsql AS $$ BEGIN NOTIFY overdue_invoices; END $$;

CREATE SCHEMA hr;
COMMENT ON SCHEMA hr IS 'Personnel records';
CREATE TABLE hr.departments (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text NOT NULL);
CREATE TABLE hr.people (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    login name UNIQUE,
    full_name text,
    work_email public.email,
    department_id int REFERENCES hr.departments,
    title text,
    hired_on date,
    born_on date,
    home_address text,
    salary numeric,
    bank_account text
);
CREATE TABLE hr.reviews (person_id int REFERENCES hr.people, reviewer name, year int, summary text);
CREATE VIEW public.staff_directory AS SELECT full_name, title, work_email FROM hr.people;

CREATE SCHEMA support;
COMMENT ON SCHEMA support IS 'The help desk';
CREATE TABLE support.tickets (
    id serial PRIMARY KEY,
    customer_id int REFERENCES sales.customers,
    assignee name,
    subject text,
    escalated boolean NOT NULL DEFAULT false,
    closed_at timestamptz
);
CREATE TABLE support.messages (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    ticket_id int REFERENCES support.tickets,
    body text
);
CREATE VIEW support.open_tickets AS SELECT id, assignee, subject FROM support.tickets WHERE closed_at IS NULL;

CREATE SCHEMA reporting;
COMMENT ON SCHEMA reporting IS 'Figures for dashboards and planning';
CREATE MATERIALIZED VIEW reporting.daily_revenue AS
    SELECT placed_on AS day, sum(total) AS revenue FROM sales.orders GROUP BY placed_on;
CREATE VIEW reporting.monthly_revenue AS
    SELECT date_trunc('month', day)::date AS month, sum(revenue) AS revenue FROM reporting.daily_revenue GROUP BY 1;
CREATE TABLE reporting.forecasts (month date PRIMARY KEY, revenue numeric, author name DEFAULT current_user);
CREATE FUNCTION reporting.refresh(since date) RETURNS numeric
    LANGUAGE sql SECURITY DEFINER SET search_path = '' AS $$
        REFRESH MATERIALIZED VIEW reporting.daily_revenue;
        SELECT sum(revenue) FROM reporting.daily_revenue WHERE day >= since;
    $$;

CREATE SCHEMA scratch;
COMMENT ON SCHEMA scratch IS 'Analysts'' working tables';

INSERT INTO public.countries VALUES ('DE', 'Germany', 'Europe'), ('FR', 'France', 'Europe'), ('JP', 'Japan', 'Asia');
INSERT INTO public.products (name, price) VALUES ('Desk lamp', 49), ('Oak shelf', 180), ('Wool rug', 320);
INSERT INTO sales.customers (name, email, country, account_manager) VALUES
    ('Lindenhof Hotels', 'buying@lindenhof.example', 'DE', 'felix.braun'),
    ('Atelier Brume', 'hello@brume.example', 'FR', 'elena.rossi');
INSERT INTO sales.orders (customer_id, status, placed_on, total) VALUES
    (1, 'paid', '2026-01-12', 980), (2, 'shipped', '2026-02-03', 320);
INSERT INTO sales.order_lines VALUES (1, 1, 20), (2, 3, 1);
INSERT INTO billing.invoices (order_id, amount, due_on) VALUES (1, 980, '2026-02-11'), (2, 320, '2026-03-05');
INSERT INTO billing.payments VALUES (1, '2026-01-30', 980);
INSERT INTO support.tickets (customer_id, assignee, subject) VALUES (2, 'aiko.sato', 'The rug arrived damp');
REFRESH MATERIALIZED VIEW reporting.daily_revenue;
