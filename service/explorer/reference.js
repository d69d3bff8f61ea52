// The API reference. Its requests go to wherever this page came from, a proxy's prefix included.

const spec = await (await fetch("openapi.json")).json();
spec.servers = [{ url: new URL(".", location).href.slice(0, -1) }];
SwaggerUIBundle({ spec, dom_id: "#reference", deepLinking: true, validatorUrl: null });
