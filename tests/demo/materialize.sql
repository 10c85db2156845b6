-- The shop's streaming side, in Materialize Cloud. It starts as an Organization Admin; `\connect` changes user.

CREATE ROLE platform;
COMMENT ON ROLE platform IS 'Owns the clusters, connections and sources';
CREATE ROLE modelling;
COMMENT ON ROLE modelling IS 'Owns the views';
CREATE ROLE live_read;
COMMENT ON ROLE live_read IS 'Reads the live figures';
CREATE ROLE raw_read;
COMMENT ON ROLE raw_read IS 'Reads events as they arrive, personal data included';
CREATE ROLE pricing_write;
COMMENT ON ROLE pricing_write IS 'Overrides prices';
CREATE ROLE fraud_read;
COMMENT ON ROLE fraud_read IS 'Reads fraud signals';
CREATE ROLE ingest_build;
COMMENT ON ROLE ingest_build IS 'Adds sources and sinks';
CREATE ROLE access_admin;
COMMENT ON ROLE access_admin IS 'Manages roles and network policies';
CREATE ROLE campaign_2023;
COMMENT ON ROLE campaign_2023 IS 'Left over from a campaign';

CREATE ROLE data_team;
COMMENT ON ROLE data_team IS 'Analysts, kept in step with the identity provider [group]';
CREATE ROLE data_engineers;
COMMENT ON ROLE data_engineers IS 'Build and run the pipelines [group]';
CREATE ROLE risk_team;
COMMENT ON ROLE risk_team IS 'Review suspicious orders [group]';
CREATE ROLE support_team;
COMMENT ON ROLE support_team IS 'Answer customers [group]';
GRANT live_read TO data_team, support_team, risk_team;
GRANT fraud_read TO risk_team;
GRANT data_team, raw_read, ingest_build, modelling TO data_engineers;
GRANT mz_monitor_redacted TO data_engineers;

CREATE ROLE "priya.nair@example.com" LOGIN;
CREATE ROLE "hana.kim@example.com" LOGIN;
CREATE ROLE "henrik.dahl@example.com" LOGIN;
CREATE ROLE "noor.aziz@example.com" LOGIN;
CREATE ROLE "owen.price@example.com" LOGIN;
CREATE ROLE "zoe.laurent@example.com" LOGIN;
CREATE ROLE "victor.hale@contractor.example" LOGIN;
CREATE ROLE "storefront@svc.example.com" LOGIN;
COMMENT ON ROLE "storefront@svc.example.com" IS 'The web shop';
CREATE ROLE "dbt@svc.example.com" LOGIN;
COMMENT ON ROLE "dbt@svc.example.com" IS 'Deploys the models';
GRANT data_engineers TO "henrik.dahl@example.com", "zoe.laurent@example.com";
GRANT platform, access_admin TO "zoe.laurent@example.com";
GRANT risk_team TO "noor.aziz@example.com";
GRANT support_team TO "owen.price@example.com";
GRANT live_read, pricing_write TO "storefront@svc.example.com";
GRANT modelling TO "dbt@svc.example.com";
ALTER ROLE "storefront@svc.example.com" SET cluster = serving;
ALTER ROLE "dbt@svc.example.com" SET cluster = transform;

GRANT CREATEROLE, CREATENETWORKPOLICY ON SYSTEM TO access_admin;
GRANT CREATEDB, CREATECLUSTER ON SYSTEM TO platform;

\connect platform
CREATE CLUSTER ingest (SIZE = '100cc');
CREATE CLUSTER transform (SIZE = '200cc');
CREATE CLUSTER serving (SIZE = '100cc');
CREATE DATABASE shop;
CREATE SCHEMA shop.raw;
CREATE SCHEMA shop.live;
CREATE SCHEMA shop.risk;
CREATE SECRET shop.raw.kafka_password AS 'made up';
CREATE SECRET shop.raw.orders_password AS 'made up';
CREATE CONNECTION shop.raw.kafka TO KAFKA (
    BROKER 'kafka.example.com:9092', SASL MECHANISMS = 'PLAIN', SASL USERNAME = 'shop',
    SASL PASSWORD = SECRET shop.raw.kafka_password);
CREATE CONNECTION shop.raw.orders_db TO POSTGRES (
    HOST 'orders.example.com', DATABASE 'orders', USER 'replicator', PASSWORD SECRET shop.raw.orders_password);
CREATE SOURCE shop.raw.orders_feed IN CLUSTER ingest
    FROM POSTGRES CONNECTION shop.raw.orders_db (PUBLICATION 'streaming');
CREATE TABLE shop.raw.orders FROM SOURCE shop.raw.orders_feed (REFERENCE sales.orders);
CREATE TABLE shop.raw.customers FROM SOURCE shop.raw.orders_feed (REFERENCE sales.customers);
CREATE SOURCE shop.raw.clicks IN CLUSTER ingest FROM KAFKA CONNECTION shop.raw.kafka (TOPIC 'clicks') FORMAT JSON;
CREATE SOURCE shop.raw.payments IN CLUSTER ingest FROM WEBHOOK BODY FORMAT JSON;

GRANT USAGE ON DATABASE shop TO live_read, raw_read, modelling;
GRANT USAGE ON SCHEMA shop.raw TO raw_read, modelling;
GRANT SELECT ON ALL TABLES IN SCHEMA shop.raw TO raw_read, modelling;
ALTER DEFAULT PRIVILEGES FOR ROLE platform IN SCHEMA shop.raw GRANT SELECT ON TABLES TO raw_read, modelling;
GRANT USAGE, CREATE ON SCHEMA shop.raw TO ingest_build;
GRANT USAGE, CREATE ON CLUSTER ingest TO ingest_build;
GRANT USAGE ON CONNECTION shop.raw.kafka, shop.raw.orders_db TO ingest_build;
GRANT USAGE ON SECRET shop.raw.kafka_password TO ingest_build;
GRANT USAGE, CREATE ON SCHEMA shop.live, shop.risk TO modelling;
GRANT USAGE, CREATE ON CLUSTER transform, serving TO modelling;
GRANT USAGE ON SCHEMA shop.live TO live_read, pricing_write;
GRANT USAGE ON SCHEMA shop.risk TO fraud_read;
GRANT USAGE ON CLUSTER serving TO live_read;

\connect modelling
ALTER DEFAULT PRIVILEGES FOR ROLE modelling IN SCHEMA shop.live GRANT SELECT ON TABLES TO live_read;
ALTER DEFAULT PRIVILEGES FOR ROLE modelling IN SCHEMA shop.risk GRANT SELECT ON TABLES TO fraud_read;
CREATE TABLE shop.live.price_overrides (product_id int, price numeric);
CREATE VIEW shop.live.open_orders AS SELECT id, customer_id, total FROM shop.raw.orders WHERE status = 'open';
CREATE INDEX open_orders_by_customer IN CLUSTER serving ON shop.live.open_orders (customer_id);
CREATE MATERIALIZED VIEW shop.live.revenue_by_region IN CLUSTER transform AS
    SELECT c.region, sum(o.total) FROM shop.raw.orders o JOIN shop.raw.customers c ON c.id = o.customer_id GROUP BY 1;
CREATE MATERIALIZED VIEW shop.live.trending_products IN CLUSTER transform AS
    SELECT data->>'product' AS product, count(*) FROM shop.raw.clicks GROUP BY 1;
CREATE TYPE shop.risk.reasons AS LIST (ELEMENT TYPE = text);
CREATE MATERIALIZED VIEW shop.risk.declined_cards IN CLUSTER transform AS
    SELECT data->>'card' AS card, count(*) FROM shop.raw.payments GROUP BY 1;
CREATE VIEW shop.risk.watchlist AS SELECT card FROM shop.risk.declined_cards WHERE count > 3;
GRANT SELECT, INSERT, UPDATE, DELETE ON TABLE shop.live.price_overrides TO pricing_write;
REVOKE USAGE ON TYPE shop.risk.reasons FROM PUBLIC;
GRANT USAGE ON TYPE shop.risk.reasons TO fraud_read;

\connect ines.moreau@example.com
CREATE SINK shop.risk.alerts IN CLUSTER ingest FROM shop.risk.declined_cards
    INTO KAFKA CONNECTION shop.raw.kafka (TOPIC 'fraud-alerts') FORMAT JSON ENVELOPE DEBEZIUM;
ALTER SINK shop.risk.alerts OWNER TO platform;
CREATE NETWORK POLICY office (RULES (vpn (action = 'allow', direction = 'ingress', address = '192.0.2.0/24')));
GRANT USAGE ON NETWORK POLICY office TO access_admin;
ALTER DEFAULT PRIVILEGES FOR ALL ROLES GRANT USAGE ON CLUSTERS TO platform;

-- Mistakes, on purpose.
-- A view granted without its schema.
GRANT SELECT ON TABLE shop.risk.watchlist TO support_team;
-- A user whose cluster is closed to them.
ALTER ROLE "hana.kim@example.com" SET cluster = transform;
-- A view whose owner cannot read its source.
CREATE VIEW shop.live.payment_failures AS SELECT count(*) FROM shop.raw.payments;
ALTER VIEW shop.live.payment_failures OWNER TO "priya.nair@example.com";
GRANT SELECT ON TABLE shop.live.payment_failures TO live_read;
-- A contractor who can join any role.
GRANT access_admin TO "victor.hale@contractor.example";
-- A secret that everyone holds.
GRANT USAGE ON SECRET shop.raw.orders_password TO PUBLIC;
