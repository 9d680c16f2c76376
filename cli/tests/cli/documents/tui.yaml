openapi: 3.0.3
info: { title: Hotels, version: v1, x-restwright-guideline: tui }
paths:
  /hotels:
    get:
      tags: [hotels]
      parameters:
        - &version { name: Accept-Version, in: header, required: true, schema: { type: string } }
        - { name: limit, in: query, schema: { type: integer, maximum: 500 } }
        - { name: offset, in: query, schema: { type: integer } }
      responses:
        "400":
          description: An error
          headers: { Trace-Id: {} }
          content:
            application/json:
              schema: { properties: { code: { type: string }, message: { type: string } } }
  /convert:
    get:
      tags: [calculations]
      parameters: [*version]
components:
  schemas:
    Hotel:
      properties:
        is_open: { type: boolean }
        rooms: { type: array }
        country: { type: string, format: iso-3166-alpha-2 }
