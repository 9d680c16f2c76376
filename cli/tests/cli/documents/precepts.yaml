openapi: 3.1.0
info: { title: Shop, version: 1.0.0 }
servers:
  - url: https://shop.example.com
paths:
  /v1/orders:
    get:
      operationId: list_orders
      parameters:
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 100 } }
        - { name: starting_after, in: query, schema: { type: string } }
        - { name: status_in, in: query, explode: false, schema: { type: array, items: { type: string } } }
      responses:
        200:
          description: A page of orders
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Page" }
        400: &problem { $ref: "#/components/responses/Problem" }
    post:
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/NewOrder" }
      responses:
        201:
          description: Created
          headers:
            Location: { required: true, schema: { type: string } }
        422: *problem
  /v1/orders/{order_id}:
    parameters:
      - &id { name: order_id, in: path, required: true, schema: { type: string } }
    get:
      responses:
        200: &order
          description: The order, in € and größer
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Order" }
        404: *problem
    put:
      requestBody: { content: { application/json: {} } }
      responses: { 200: *order }
    patch:
      requestBody: { content: { application/merge-patch+json: {} } }
      responses:
        200:
          <<: *order
          description: The changed order
    delete:
      responses: { 204: { description: Deleted } }
  /v1/orders/{order_id}/receipt:
    parameters: [*id]
    get:
      responses: { 200: { description: The receipt } }
  /v1/orders:bulk-cancel:
    post:
      responses:
        202: { description: Started, headers: { Operation-Location: {} } }
components:
  responses:
    Problem:
      description: A problem
      headers: { X-Correlation-ID: { schema: { type: string } } }
      content:
        application/problem+json:
          schema: { $ref: "#/components/schemas/Problem" }
  schemas:
    Page:
      type: object
      properties:
        data: { type: array, items: { $ref: "#/components/schemas/Order" } }
        pagination:
          type: object
          properties:
            has_more: { type: boolean }
    NewOrder:
      type: object
      properties:
        quantity: { type: integer, minimum: 1 }
    Order:
      type: object
      required: [id]
      example: { $ref: not a reference, properties: { notAField: 1 } }
      properties:
        id: { type: string, readOnly: true }
        created_at: { type: string, format: date-time }
        replaces: { $ref: "#/components/schemas/Order" }
    Problem: # schema
      type: object
      required: [type, title, status, detail, instance, correlationId]
      properties:
        type: { type: string }
        title: { type: string }
        status: { type: integer }
        detail: { type: string }
        instance: { type: string }
        correlationId: { type: string }
        errors: { type: array }
