openapi: 3.0.3
info: { title: Shop, version: 1.0.0, x-restwright-guideline: zalando }
paths:
  /sales-orders:
    get:
      parameters:
        - { name: limit, in: query, schema: { type: integer } }
        - { name: cursor, in: query, schema: { type: string } }
      responses:
        "200":
          description: A page
          content:
            application/json;version=1:
              schema: { type: object, properties: { items: { type: array }, _links: {} } }
        default:
          description: A problem
          content: { application/problem+json: {} }
  /sales-orders/{sales-order-id}: {}
  /shopping-carts/{country}/{session-id}: {}
  /content/images/{image-id}: {}
  /employees/self/preferences:
    get:
      responses:
        "200":
          description: Exactly one
          content:
            application/json:
              schema: { properties: { items: { type: array, minItems: 1, maxItems: 1 } } }
