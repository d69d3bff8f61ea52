apiVersion: apps/v1
kind: Deployment
metadata:
  name: mimocorr
spec:
  selector:
    matchLabels: {app: mimocorr}
  template:
    metadata:
      labels: {app: mimocorr}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8000"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # or the Service below would set MIMOCORR_PORT and the like
      terminationGracePeriodSeconds: 600 # more than MIMOCORR_SHUTDOWN_SECONDS and the preStop wait together
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: mimocorr
          image: mimocorr:1.3.0 # build it from the Dockerfile, and put your registry's name here
          ports:
            - {name: http, containerPort: 8000}
          env:
            - {name: MIMOCORR_REDIS_URL, value: "redis://mimocorr-redis:6379/0"}
            - name: MIMOCORR_API_KEYS
              valueFrom:
                secretKeyRef: {name: mimocorr, key: api-keys}
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {cpu: "2", memory: 4Gi}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 3
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 3
          lifecycle:
            preStop: # keep answering until the Service has stopped sending
              exec:
                command: [sleep, "5"]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: scratch, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: mimocorr
spec:
  selector: {app: mimocorr}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: mimocorr
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: mimocorr}
  minReplicas: 2
  maxReplicas: 16
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
