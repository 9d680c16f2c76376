openapi: 3.1.0
info: { title: Widgets, version: 1.0.0, x-restwright-guideline: openrest }
servers:
  - url: https://{host}/{version}
    variables: { host: { default: example.com }, version: { default: v1 } }
paths:
  /spare_parts/:
    post:
      responses: { "201": { description: Created, headers: { Location: {} } } }
  /spare_parts/query:
    post:
      requestBody:
        content:
          application/json:
            schema: { properties: { limit: { type: integer }, start: { type: string } } }
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema: { properties: { results: { type: array } } }
        4XX:
          description: An error
          content:
            application/json:
              schema: { properties: { error: { type: string }, error_description: { type: string } } }
  /spare_parts/aggregate:
    post: {}
  /spare_parts/{id}:
    get:
      parameters: []
